"""A real nginx with deploy/nginx.conf, in which only the addresses and paths are replaced."""

import os
import shutil
import subprocess
from contextlib import contextmanager

import requests
import trustme

from tests.servers import ROOT, answers, free_port, wait_for

# As Debian's /etc/nginx/nginx.conf, it logs every request unless a server says otherwise.
MAIN = """
daemon off;
pid {folder}/nginx.pid;
error_log {folder}/error.log warn;
events {{}}
http {{
    access_log {folder}/access.log;
    {temporary}
    include {folder}/metro.conf;
}}
"""


class Nginx:
    def __init__(self, folder, machines):
        """Each machine is a port on loopback, or a host and its port."""
        self.folder, self.http, self.https = folder, free_port(), free_port()
        authority = trustme.CA()
        authority.cert_pem.write_to_path(folder / "ca.pem")
        certificate = authority.issue_cert("127.0.0.1")
        certificate.cert_chain_pems[0].write_to_path(folder / "fullchain.pem")
        certificate.private_key_pem.write_to_path(folder / "key.pem")
        addresses = [f"127.0.0.1:{each}" if isinstance(each, int) else each for each in machines]
        shipped = (ROOT / "deploy" / "nginx.conf").read_text()
        [line] = (each for each in shipped.splitlines() if "127.0.0.1:8000" in each)
        for old, new in {
            line: "\n".join(line.replace("127.0.0.1:8000", each) for each in addresses),
            "listen 80;": f"listen 127.0.0.1:{self.http};",
            "listen 443 ": f"listen 127.0.0.1:{self.https} ",
            "/etc/ssl/metro": str(folder),
            "/var/log/nginx": str(folder),
        }.items():
            shipped = shipped.replace(old, new)
        (folder / "metro.conf").write_text(shipped)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        temporary = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
        (folder / "nginx.conf").write_text(MAIN.format(folder=folder, temporary=temporary))

    @contextmanager
    def running(self):
        program = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
        assert program, "run scripts/system-packages nginx"
        process = subprocess.Popen([program, "-c", self.folder / "nginx.conf"])
        try:
            wait_for(lambda: answers(self.https) or process.poll() is not None)
            yield self
        finally:
            process.terminate()
            process.wait(30)

    def ask(self, path, method="GET", *, secure=True, **more):
        origin = f"https://127.0.0.1:{self.https}" if secure else f"http://127.0.0.1:{self.http}"
        options = {"verify": self.folder / "ca.pem", "allow_redirects": False, "timeout": 30}
        return requests.request(method, origin + path, **options, **more)

    def logs(self):
        return "".join(log.read_text() for log in self.folder.glob("*.log"))
