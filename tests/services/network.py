"""Several machines on this one: network namespaces on a bridge, with no way to anything else."""

import ctypes
import os
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path
from uuid import uuid4

import pytest

HUB = "192.0.2.1"
CLONE_NEWNET = 0x40000000
IP = shutil.which("ip", path=f"{os.environ['PATH']}:/usr/sbin:/sbin")


class Machine:
    def __init__(self, address):
        self.address, self.name = address, f"metro-{uuid4().hex[:8]}"

    def ip(self, command):
        subprocess.run([IP, "-n", self.name, *command.split()], check=True)

    @contextmanager
    def entered(self):
        """This thread is on the machine meanwhile, and what it starts stays there."""
        with Path("/proc/thread-self/ns/net").open() as before:
            with Path("/run/netns", self.name).open() as inside:
                _move_to(inside)
            try:
                yield
            finally:
                _move_to(before)


def _move_to(namespace):
    if ctypes.CDLL(None, use_errno=True).setns(namespace.fileno(), CLONE_NEWNET):
        raise OSError(ctypes.get_errno(), "setns")


class Network:
    def __init__(self, hub, machines):
        self.hub, self.machines = hub, machines

    def cut_off(self, machine):
        """Packets vanish in both directions, and neither end is told."""
        self.hub.ip(f"link set {machine.name} nomaster")

    def connect(self, machine):
        self.hub.ip(f"link set {machine.name} master switch up")


@contextmanager
def network_of(count):
    """A hub and so many more machines. The test runs on the hub."""
    hub, *machines = (Machine(f"192.0.2.{number + 1}") for number in range(count + 1))
    with ExitStack() as made:
        for machine in (hub, *machines):
            if subprocess.run([IP, "netns", "add", machine.name], capture_output=True).returncode:
                pytest.skip("only root can make network namespaces")
            made.callback(subprocess.run, [IP, "netns", "delete", machine.name], check=True)
            machine.ip("link set lo up")
        # With an address of its own, or the bridge would change it when a machine leaves.
        hub.ip("link add switch address 02:00:00:00:00:01 type bridge")
        hub.ip(f"address add {HUB}/24 dev switch")
        hub.ip("link set switch up")
        network = Network(hub, machines)
        for machine in machines:
            hub.ip(f"link add {machine.name} type veth peer name eth0 netns {machine.name}")
            machine.ip(f"address add {machine.address}/24 dev eth0")
            machine.ip("link set eth0 up")
            network.connect(machine)
        with hub.entered():
            yield network
