const { flags } = JSON.parse(document.querySelector("script[data-page-manifest]").textContent);
const words = document.querySelector("article").textContent.trim().split(/\s+/).length;
const minutes = new Intl.NumberFormat(document.documentElement.lang, { style: "unit", unit: "minute" });

for (const place of document.querySelectorAll("[data-reading-time]")) {
  place.textContent = `· ${minutes.format(Math.ceil(words / flags.words_per_minute))}`;
}
