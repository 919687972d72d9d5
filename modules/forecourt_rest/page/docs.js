const docs = document.getElementById("docs");
const form = document.getElementById("unlock");

async function show(token) {
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const response = await fetch(docs.dataset.schema, { headers });
  const body = await response.json();
  form.hidden = response.ok;
  if (!response.ok) {
    document.getElementById("reason").textContent = body.detail;
    return;
  }
  const ui = SwaggerUIBundle({
    domNode: docs,
    spec: body,
    deepLinking: true,
    tryItOutEnabled: true,
    validatorUrl: null, // The default sends the schema's address to an outside host.
    onComplete: () => token && ui.preauthorizeApiKey("bearer", token),
  });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  show(form.elements.token.value.trim());
});
show();
