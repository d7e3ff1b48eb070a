"""The library is a guest in someone else's process."""

import os
import signal
import subprocess
import sys
import threading

import oneprice
import pytest

# Each takes minutes unless it is stopped.
LONG = {
    "search": lambda: oneprice.roots("x^999 - 2*(1000x - 1)^2", digits=100_000, timeout=3600),
    "simulation": lambda: oneprice.simulate(units=3, mean_usage=1, demand="linear:a=1,b=5", customers=10**10),
    "tables": lambda: oneprice.tables(instances=10**6),
}


def threads():
    return set(os.listdir("/proc/self/task"))


@pytest.mark.skipif(sys.platform != "linux", reason="threads are counted in /proc")
@pytest.mark.parametrize("work", LONG)
def test_ctrl_c_stops_long_work_and_leaves_no_thread(work):
    before = threads()
    # The timer is Python code, so it fires only because the GIL is released.
    timer = threading.Timer(0.5, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        LONG[work]()
    timer.join()
    # A thread that has been joined may be listed for a moment longer.
    assert any(threads() <= before or threading.Event().wait(0.05) for _ in range(100))
    assert oneprice.prove("x^2 >= 0").status == "proved"


def test_a_full_process_gets_the_same_verdicts():
    def verdicts():
        claims = ["x^4 + y^4 + 2 >= 4*x*y", "exp(x) >= 1 + x", "x^4 + y^4 + 1 >= 4*x*y"]
        return [oneprice.prove(claim, timeout=600).to_dict() for claim in claims]

    before = verdicts()
    ballast = b"x" * (2 << 30)
    assert verdicts() == before and len(ballast) == 2 << 30
    assert [verdict["status"] for verdict in before] == ["proved", "proved", "refuted"]


def test_nothing_is_printed(capfd, examples):
    oneprice.catalog(examples / "parts.csv")
    oneprice.prove("x > 0")
    assert capfd.readouterr() == ("", "")


def test_no_other_package_is_imported():
    script = (
        "import sys; before = set(sys.modules); import oneprice;"
        "oneprice.price(units=1, mean_usage=1, demand={'price': [0, 5], 'rate': [5, 0]});"
        "print({name.split('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "{'oneprice'}\n"
