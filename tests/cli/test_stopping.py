import signal
import subprocess
import sys

import pytest

# The hash stands for any compiled code: it takes hours, and never looks at signals.
PROGRAM = """
import hashlib, sys
from screen._cli import main
from screen._writing.atomic import replacing

def run():
    with replacing(sys.argv[1]):
        print("busy", flush=True)
        hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1, 1024)

main.run = run
main.main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_command_in_compiled_code_stops_and_leaves_nothing_behind(tmp_path):
    (path := tmp_path / "out.csv").write_text("precious")
    command = [sys.executable, "-c", PROGRAM, path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            process.stdout.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.2)
            process.send_signal(signal.SIGTERM)
            assert process.communicate(timeout=20)[1] == "Stopped. Existing files are unchanged.\n"
        finally:
            process.kill()
    assert (process.returncode, list(tmp_path.iterdir()), path.read_text()) == (1, [path], "precious")
