from tests.pages.test_orders import text_of, upload


def test_a_question_shows_its_rows_and_takes_an_answer(visit):
    app = upload(visit("demand"), "zip,country,qty\n10001,US,20\n94103,US,20\n2000,AU,2\n")
    assert "Australia" in app.warning[0].value
    assert app.table[0].value.to_numpy().tolist() == [["2000", "AU", "2"]]
    assert "Used 2 rows with 40 units" in text_of(app)
    app.button(key="upload:answer:0:1").click().run()
    assert "Used 3 rows with 42 units" in text_of(app)
    assert not app.warning


def test_several_files_are_joined_and_a_country_can_be_chosen(visit):
    parts = {"a.csv": b"plz,qty\n10115,1\n80331,2\n", "b.csv": b"qty,plz\n3,20095\n1,50667\n1,70173\n"}
    app = visit("demand")
    app.file_uploader[0].set_value([(name, data, "text/csv") for name, data in parts.items()]).run()
    assert "Say which country" in app.error[0].value
    app.selectbox(key="upload:country").set_value("DE").run()
    assert "Used 5 rows with 8 units" in text_of(app)
    assert "a.csv and 1 more file" in text_of(app)
