"""A real OpenID provider, Glewlwyd, over TLS on loopback."""

import shutil
import sqlite3
import subprocess
from contextlib import closing, contextmanager
from pathlib import Path

import requests
import trustme
from joserfc.jwk import RSAKey

from tests.servers import answers, free_port, wait_for

SCHEMA = Path("/usr/share/dbconfig-common/data/glewlwyd/install/sqlite3")
PAGES = Path("/usr/share/glewlwyd/webapp")
PAGES_SETTINGS = Path("/etc/glewlwyd/config-2.7.json/config.json")
CLIENT, CLIENT_SECRET, DIRECTORY_PASSWORD = "metro", "client-secret", "directory horse"
SCOPES = ["openid", "profile", "email"]
# Gives its accounts a property for the claim email_verified.
VERIFIED = """
UPDATE g_user_module_instance SET gumi_parameters =
    json_set(gumi_parameters, '$."data-format".verified', json('{"read": true, "write": true}'));
"""
SETTINGS = """
port={port}
bind_address="127.0.0.1"
external_url="{url}"
login_url="login.html"
api_prefix="api"
static_files_path="{folder}/pages/"
static_files_mime_types=(
  {{extension=".html" mime_type="text/html"}}, {{extension=".css" mime_type="text/css"}},
  {{extension=".js" mime_type="text/javascript"}},
  {{extension=".json" mime_type="application/json"}}
)
log_mode="console"
log_level="WARNING"
cookie_secure=1
session_key="DIRECTORY"
admin_scope="g_admin"
profile_scope="g_profile"
user_module_path="/usr/lib/glewlwyd/user"
user_middleware_module_path="{folder}/none"
client_module_path="/usr/lib/glewlwyd/client"
user_auth_scheme_module_path="{folder}/none"
plugin_module_path="/usr/lib/glewlwyd/plugin"
use_secure_connection=true
secure_connection_key_file="{folder}/key.pem"
secure_connection_pem_file="{folder}/certificate.pem"
hash_algorithm="SHA512"
database={{type="sqlite3" path="{folder}/directory.db"}}
"""


class Directory:
    """It is named localhost, so that to a browser it is another site than a metro at 127.0.0.1."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url, self.authority = f"https://localhost:{self.port}", str(folder / "ca.pem")
        self.issuer, self.key = f"{self.url}/api/oidc", RSAKey.generate_key(2048)
        self.settings = {
            "METRO_OIDC_ISSUER": self.issuer,
            "METRO_OIDC_CLIENT_ID": CLIENT,
            "METRO_OIDC_CLIENT_SECRET": CLIENT_SECRET,
            "METRO_OIDC_CA": self.authority,
        }

    @contextmanager
    def running(self, metro_url):
        assert shutil.which("glewlwyd"), "run scripts/system-packages glewlwyd"
        self._write_files()
        with (self.folder / "log").open("w") as log:
            command = ["glewlwyd", f"--config-file={self.folder}/glewlwyd.conf"]
            self.process = subprocess.Popen(command, stdout=log, stderr=log)
        try:
            wait_for(lambda: answers(self.port) or self.process.poll() is not None)
            assert self.process.poll() is None, (self.folder / "log").read_text()
            self._set_up(metro_url)
            yield self
        finally:
            self.process.kill()
            self.process.wait()

    def _write_files(self):
        folder, authority = self.folder, trustme.CA()
        authority.cert_pem.write_to_path(self.authority)
        certificate = authority.issue_cert("localhost")
        certificate.cert_chain_pems[0].write_to_path(folder / "certificate.pem")
        certificate.private_key_pem.write_to_path(folder / "key.pem")
        with closing(sqlite3.connect(folder / "directory.db")) as database:
            database.executescript("PRAGMA synchronous=OFF;" + SCHEMA.read_text() + VERIFIED)
        (folder / "none").mkdir()
        # Copied, since it will not serve the links of which Debian's folder is partly made.
        shutil.copytree(PAGES, folder / "pages", ignore=shutil.ignore_patterns("config.json"))
        shutil.copy(PAGES_SETTINGS, folder / "pages")
        (folder / "glewlwyd.conf").write_text(SETTINGS.format(**vars(self)))

    def _set_up(self, metro_url):
        self.admin = self._logged_in("admin", "password")  # as its schema makes them
        self._call(self.admin, "PUT", "scope/openid", _scope("openid"))
        for scope in SCOPES[1:]:
            self._call(self.admin, "POST", "scope/", _scope(scope))
        claims = [
            {"name": "preferred_username", "user-property": "username", "mandatory": True},
            {"name": "email_verified", "user-property": "verified", "mandatory": True}
            | {"type": "boolean", "boolean-value-true": "yes", "boolean-value-false": "no"},
        ]
        parameters = {
            "iss": self.issuer,
            "jwt-type": "rsa",
            "jwt-key-size": "256",
            "key": self.key.as_pem(private=True).decode(),
            "cert": self.key.as_pem(private=False).decode(),
            "jwks-show": True,
            "access-token-duration": 60,
            "auth-type-code-enabled": True,
            "allowed-scope": SCOPES,
            "pkce-allowed": True,
            "pkce-required": True,
            "claims": claims,
            "email-claim": "on-demand",
            "email-claim-scope": ["email"],
        }
        plugin = {"module": "oidc", "name": "oidc", "parameters": parameters}
        self._call(self.admin, "POST", "mod/plugin/", plugin)
        client = {
            "client_id": CLIENT,
            "confidential": True,
            "client_secret": CLIENT_SECRET,
            "token_endpoint_auth_method": ["client_secret_basic"],
            "authorization_type": ["code"],
            "redirect_uri": [f"{metro_url}/login/directory/back/"],
            "scope": [],
        }
        self._call(self.admin, "POST", "client/", client)

    def _call(self, session, method, path, body=None):
        address = f"{self.url}/api/{path}"
        reply = session.request(method, address, json=body, verify=self.authority, timeout=30)
        assert reply.ok, (path, reply.status_code, reply.text)

    def _logged_in(self, login, password):
        session = requests.Session()
        session.headers["Connection"] = "close"
        self._call(session, "POST", "auth/", {"username": login, "password": password})
        return session

    def add(self, login, **more):
        """A new account, even if there was one with that login."""
        self.admin.delete(f"{self.url}/api/user/{login}", verify=self.authority, timeout=30)
        account = {"username": login, "password": DIRECTORY_PASSWORD, "scope": SCOPES, **more}
        self._call(self.admin, "POST", "user/", account)
        session = self._logged_in(login, DIRECTORY_PASSWORD)
        self._call(session, "PUT", f"auth/grant/{CLIENT}", {"scope": " ".join(SCOPES)})

    def answer(self, address, login):
        """Do what its login page does. Returns the address to which it sends the browser back."""
        session = self._logged_in(login, DIRECTORY_PASSWORD)
        options = {"verify": self.authority, "allow_redirects": False, "timeout": 30}
        return session.get(f"{address}&g_continue", **options).headers["Location"]


def _scope(name):
    return {"name": name, "display_name": name, "password_required": True, "scheme": {}}
