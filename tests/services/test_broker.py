import os

from kombu import Connection


def test_a_message_that_a_power_cut_left_empty_is_passed_over(tmp_path):
    folders = dict.fromkeys(("data_folder_in", "data_folder_out"), str(tmp_path / "messages"))
    folders["control_folder"] = str(tmp_path / "control")
    with Connection(transport="metro.broker:Transport", transport_options=folders) as broker:
        queue = broker.SimpleQueue("acts")
        (tmp_path / "messages" / "1_lost.acts.msg").touch()
        queue.put("whole")
        assert queue.get(timeout=30).payload == "whole"


def test_a_draft_that_a_killed_process_left_is_removed(tmp_path):
    for name in ("tmp_left", "tmp_being_written"):
        (tmp_path / name).touch()
    os.utime(tmp_path / "tmp_left", (0, 0))
    folders = {"data_folder_in": str(tmp_path / "messages")}
    with Connection(transport="metro.broker:Transport", transport_options=folders) as broker:
        broker.channel()
    assert [file.name for file in tmp_path.iterdir()] == ["tmp_being_written"]
