"""Threads, forks, signals and failures lose nothing that was acknowledged."""

import multiprocessing
import os
import resource
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from tantivy_linky import Index, InputError, LinkyError, LockedError, MissingError, StaleError

FORK = multiprocessing.get_context("fork")
TEXT = "関西国際空港で友人に手を貸し、地球温暖化の対策を話し合った。"
# Only a hang takes so long.
PATIENCE = 60


def python(code, *args):
    """What a script writes to standard output. It must end well, and write no errors."""
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", code, *map(str, args)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def in_child(work):
    child = FORK.Process(target=work)
    child.start()
    child.join(PATIENCE)
    child.kill()
    assert child.exitcode == 0


@contextmanager
def meanwhile(work):
    """Calls `work` again and again on another thread."""
    stop = threading.Event()

    def repeat():
        while not stop.wait(0.001):
            work()

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(repeat)
        try:
            yield
        finally:
            stop.set()
        running.result()


def test_workers_open_a_new_folder_at_once(tmp_path):
    start = FORK.Barrier(4)

    def work(settings):
        start.wait()
        Index(tmp_path / "ix", **settings)

    given = [{}, {"synonyms": [["犬", "机"]]}, {"builtin_synonyms": False}, {}]
    workers = [FORK.Process(target=work, args=[settings]) for settings in given]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join(PATIENCE)
    assert [worker.exitcode for worker in workers] == [0] * 4
    remembered = Index(tmp_path / "ix")._remembered()
    assert (remembered["synonyms"], remembered["builtin_synonyms"]) == ([["犬", "机"]], False)


def test_reindexing_loses_nothing_that_another_thread_adds(index):
    added = []

    def add():
        added.append(f"w{len(added)}")
        index.add(added[-1], "猫", fields={added[-1]: True})
        if len(added) % 3 == 0:
            index.commit()

    with index, meanwhile(add):
        for _ in range(8):
            index.reindex()
    assert len(Index(index.path)) == 3 + len(added) > 3
    assert [hit.id for id in added for hit in index.search(filter={id: True})] == added


def test_a_commit_that_finds_no_room_can_be_repeated(index):
    for n in range(9000):
        index.add(str(n), f"猫 {n}", fields={"n": n / 7})
    old = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, old[1]))
    try:
        with pytest.raises(LinkyError):
            index.commit()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, old)
    assert len(Index(index.path)) == 3
    index.commit()
    assert len(Index(index.path)) == 9003
    hits = index.search(limit=9999, filter="n:*", sort="n")
    assert [hit.fields["n"] for hit in hits] == [n / 7 for n in range(9000)]


def test_searches_and_reloads_go_on_while_a_writer_is_at_work(index, tmp_path):
    # The reindexing stays at reading this file until it is closed.
    os.mkfifo(tmp_path / "pipe")
    with ThreadPoolExecutor(2) as pool:
        writing = pool.submit(index.reindex, user_dictionaries=tmp_path / "pipe")
        with open(tmp_path / "pipe", "w"):
            reading = pool.submit(lambda: (index.reload(), len(index.search("紅葉"))))
            assert reading.result(PATIENCE) == (None, 1)
        with pytest.raises(InputError, match="pipe"):
            writing.result()


def test_reload_gets_new_synonyms(index):
    Index(index.path, synonyms=[["ほげほげ", "紅葉"]])
    index.reload()
    assert len(index.search("ほげほげ", typos=False)) == 1


def test_a_pool_does_not_keep_the_lock(index):
    index.add("a", "猫")
    with FORK.Pool(2):
        index.commit()
        with Index(index.path) as other:
            other.add("b", "猫")


def test_a_child_has_none_of_its_parent_s_changes(index):
    def work():
        index.commit()
        assert len(index.search("紅葉")) == 1
        with pytest.raises(LockedError):
            index.add("child", "猫")

    for n in range(5000):
        index.add(str(n), "猫")
    in_child(work)
    assert len(Index(index.path)) == 3
    index.commit()
    assert len(index) == 5003


def test_a_child_ends_quietly_and_does_not_keep_the_lock_of_a_killed_parent(index):
    script = """if True:
        import os, sys, tantivy_linky
        index = tantivy_linky.Index(sys.argv[1])
        for n in range(5000):
            index.add(str(n), "a")
        if os.fork() == 0:
            sys.exit()
        os.wait()
        parent = os.getpid()
        if os.fork():
            os._exit(0)
        while os.getppid() == parent:
            pass
        with index:
            index.add("child", "a")
        print(len(index))
    """
    assert python(script, index.path) == "4\n"


def test_a_child_that_is_forked_during_a_search_or_a_commit_can_search(index):
    def write():
        with index:
            index.add("new", TEXT)

    def search():
        index.reload()
        assert index.search("地球温段化の対策 紅葉", match="any").total

    with meanwhile(write), meanwhile(search):
        for _ in range(15):
            in_child(search)


@contextmanager
def interrupted():
    """Raises as Ctrl-C does, once the process has worked a little."""
    old = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        signal.signal(signal.SIGVTALRM, old)


def test_ctrl_c_stops_a_reindexing_and_leaves_the_old_index(index):
    with index:
        for n in range(2000):
            index.add(str(n), TEXT * 5)
    with interrupted():
        index.reindex(edition=1)
    assert (Index(index.path).tokenizer().edition, len(index)) == (3, 2003)


def test_ctrl_c_stops_a_batch():
    # To its end this would take hours, and more memory than there is.
    script = """if True:
        import signal, sys, tantivy_linky
        tokenizer, texts = tantivy_linky.Tokenizer(), [sys.argv[1] * 1000] * 1_000_000
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.alarm(1)
        try:
            tokenizer.terms_batch(texts, threads=2)
        except KeyboardInterrupt:
            print("stopped")
    """
    assert python(script, TEXT) == "stopped\n"


def test_each_state_of_an_index_has_its_exception(index, tmp_path):
    index.delete("kix")
    for error, call in [
        (LockedError, lambda: Index(index.path).delete("kix")),
        (StaleError, lambda: Index(index.path, edition=1)),
        (MissingError, lambda: Index(tmp_path / "absent", create=False)),
    ]:
        with pytest.raises(error) as raised:
            call()
        assert isinstance(raised.value, InputError)
    index.rollback()
    index.path.rename(tmp_path / "elsewhere")
    with pytest.raises(MissingError, match="no index here"):
        index.reload()
