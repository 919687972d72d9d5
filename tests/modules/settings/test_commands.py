from forecourt.testing import write_files
from support.server import forecourt


def test_an_operator_sets_lists_gets_and_unsets(tmp_path, files):
    write_files(tmp_path, files)

    def run(line, status=0):
        done = forecourt(tmp_path, *line.split())
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    run("setup")
    run("settings set shop.api_key=a=b shop.countries=de shop.countries=fr")
    assert run("settings set shop.name=Bäckerei --site de") == "Saved shop.name for the site de.\n"
    refusal = run("settings set shop.page_size=5 shop.tax=lots", status=1)
    assert refusal == "Nothing was saved.\nshop.tax: Give a number, such as 2.50.\n"
    assert run("settings list --site de").splitlines() == [
        "shop.api_key = ********  (str, global)",
        'shop.countries = ["de","fr"]  (list, global)',
        'shop.name = "Bäckerei"  (str, site de)',
        "shop.open = false  (bool, default)",
        "shop.page_size = 20  (int, default)",
        'shop.tax = "0.1"  (decimal, default)',
    ]
    run("settings unset shop.name --site de")
    assert run("settings get shop.name --site de") == "Corner shop\n"
    assert "Did you mean `shop.name`?" in run("settings get shop.nme", status=1)
