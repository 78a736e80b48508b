import io
import json
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass

from metro.judge.command import run

WHEELS = ("--procedure", "wheelset.measurement", "--passport", "vehicle=car")
GOOD_WHEELS = {
    "flange_thickness_left_mm": 29,
    "flange_thickness_right_mm": 29,
    "tread_wear_left_mm": 1,
    "tread_wear_right_mm": 1,
}


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def verdicts(self):
        return [record.get("verdict", "error") for record in self.records]


def judge(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = run(["--language", "en", *map(str, arguments)])
    return Run(status, out.getvalue(), err.getvalue())


def judge_text(path, text, *arguments):
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return judge(path, "--json", *arguments)
