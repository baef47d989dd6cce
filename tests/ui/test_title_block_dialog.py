from support.desktop import play


def test_a_dialog_remembers_the_title_block(tmp_path):
    play("title_block", tmp_path, "fr")
    assert (tmp_path / "profiles" / "default" / "exutoire" / "title_block.json").exists()
