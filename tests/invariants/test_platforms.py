"""What capdom does for macOS and Windows, as far as that can be shown on any system."""

import multiprocessing
import os
import socket
import subprocess
import sys
import threading

import pytest

import capdom
import invariants
from fuzz import check_lemma
from tests.support import EXAMPLES, lemma_file

WITHOUT_POSIX = """
import os, select, signal, socket, sys
import multiprocessing.connection, subprocess, psutil, numpy
sys.modules["fcntl"] = sys.modules["resource"] = sys.modules["termios"] = None
for module, names in {
    os: "fork killpg setsid posix_spawn WNOHANG sched_getaffinity",
    select: "poll",
    signal: "SIGKILL SIGUSR1 SIGALRM SIGCHLD SIGHUP SIGPIPE setitimer alarm",
    socket: "send_fds recv_fds AF_UNIX",
}.items():
    for name in names.split():
        vars(module).pop(name, None)
"""


def without_posix(code, folder):
    return subprocess.run([sys.executable, "-c", WITHOUT_POSIX + code], capture_output=True, text=True, cwd=folder)


def test_what_needs_no_other_process_works_without_posix(tmp_path):
    code = f"""
import invariants, networkx
from capdom import cli
assert cli.run(["claims"]) == cli.run(["check", {str(EXAMPLES / "degree_six.json")!r}]) == 0
assert invariants.check(networkx.path_graph(3), invariants.lemma("a")(networkx.is_tree))["a"].verdict == "holds"
"""
    done = without_posix(code, tmp_path)
    assert done.returncode == 0, done.stderr


def test_the_rest_names_wsl_in_one_line(tmp_path):
    lemma_file(tmp_path, "mine: pass")
    calls = ["gate", "gate --lemmas lemmas.py", "fuzz --out o --instances 1", "prove --lemmas lemmas.py"]
    calls += ["worst --solver true --protocol pace --time 1 -o w.json", "claims --lemmas lemmas.py"]
    done = without_posix(f"from capdom import cli\nprint([int(cli.run(call.split())) for call in {calls}])", tmp_path)
    assert done.stdout.strip() == str([2] * len(calls)), done.stderr
    assert [line.endswith("use WSL") for line in done.stderr.splitlines()] == [True] * len(calls)


def test_a_helper_is_a_new_python_and_no_descriptor_is_sent(monkeypatch):
    monkeypatch.delattr(os, "fork")
    monkeypatch.delattr(socket, "send_fds")
    is_new = invariants.lemma("new")(lambda _: "serving" in sys.orig_argv[3])
    assert check_lemma(is_new, instances=3, timeout=60).passed == {"new": 3}


def test_macos_forks_only_if_the_user_has_chosen_that(monkeypatch):
    lock = threading.Lock()
    unpicklable = invariants.lemma("locked")(lambda _: not lock.locked())
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(multiprocessing, "get_start_method", lambda allow_none: None)
    with pytest.raises(capdom.InputError, match=r"cannot pickle.*set_start_method"):
        check_lemma(unpicklable, instances=3)
    monkeypatch.setattr(multiprocessing, "get_start_method", lambda allow_none: "fork")
    assert check_lemma(unpicklable, instances=3, timeout=60).passed == {"locked": 3}
