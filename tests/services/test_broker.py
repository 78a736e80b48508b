from kombu import Connection


def test_a_message_that_a_power_cut_left_empty_is_passed_over(tmp_path):
    folders = dict.fromkeys(("data_folder_in", "data_folder_out"), str(tmp_path / "messages"))
    folders["control_folder"] = str(tmp_path / "control")
    with Connection(transport="metro.broker:Transport", transport_options=folders) as broker:
        queue = broker.SimpleQueue("acts")
        (tmp_path / "messages" / "1_lost.acts.msg").touch()
        queue.put("whole")
        assert queue.get(timeout=30).payload == "whole"
