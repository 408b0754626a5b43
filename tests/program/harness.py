"""The base of the tests that run the built program.

    from harness import CASES, ProgramTest

    class SummaryTest(ProgramTest):
        def test_counts_a_spurious_timeout(self):
            report = self.report(CASES / "timeout-spurious.pcap")
            self.assertEqual(report["summary"]["spurious"], 1)

Name the file NAME_test.py and add it to `program_tests` in the module's module.am.
"""
import functools
import json
import os
import pathlib
import resource
import subprocess
import tempfile
import unittest

import jsonschema

SOURCE = pathlib.Path(__file__).resolve().parents[2]
EIFELTRACE = pathlib.Path(os.environ.get("EIFELTRACE", SOURCE / "build/eifeltrace")).resolve()
TESTDATA = pathlib.Path(os.environ.get("TESTDATA", SOURCE / "testdata")).resolve()
CASES = TESTDATA / "cases/basics"
CORPUS = TESTDATA / "corpus"

# Only a guard against hangs: no test measures speed.
TIMEOUT_SECONDS = 600


@functools.cache
def report_validator(name="report"):
    path = next(SOURCE.glob(f"src/report/*/{name}.schema.json"))
    schema = json.loads(path.read_text(encoding="utf-8"))
    return jsonschema.validators.validator_for(schema)(schema)


def parse_json(text):
    """Like json.loads, but NaN and Infinity are errors, as in every other JSON reader."""
    def refuse(constant):
        raise ValueError(f"{constant} is not JSON")
    return json.loads(text, parse_constant=refuse)


def retransmissions(report):
    """Those of all flows, by frame."""
    found = (each for flow in report["flows"] for each in flow["retransmissions"])
    return sorted(found, key=lambda each: each["frame"])


@functools.cache
def scratch_folder():
    return tempfile.TemporaryDirectory(prefix="eifeltrace-")


def file_size_limit(size):
    """Keywords for a run whose writes fail past `size`. gcov is kept from tearing its files."""
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
            "env": {"GCOV_PREFIX": scratch_folder().name, "GCOV_ERROR_FILE": os.devnull}}


class ProgramTest(unittest.TestCase):
    maxDiff = None

    @functools.cached_property
    def tmp(self):
        """This test's own folder: the program runs in it, and it is removed afterwards."""
        folder = tempfile.TemporaryDirectory(prefix="eifeltrace-")
        self.addCleanup(folder.cleanup)
        return pathlib.Path(folder.name)

    def write(self, name, content):
        """Makes a file of bytes or text in self.tmp, and returns its path."""
        path = self.tmp / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def run_command(self, *words, status=0, stdin=b"", env=None, binary=False, **popen):
        """Runs a command and asserts its exit status, unless `status` is None.

        `stdin` is the bytes to feed it, `env` adds to the environment, and other keywords go to
        subprocess.run. The result's stderr, and its stdout unless `binary`, must be UTF-8 text.
        """
        words = [word if isinstance(word, bytes) else str(word) for word in words]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": self.tmp} | popen
        run = subprocess.run(words, input=stdin, env=os.environ | (env or {}), check=False,
                             timeout=TIMEOUT_SECONDS, **options)
        errors = (run.stderr or b"").decode(errors="replace")
        self.assertNotRegex(errors, r"Sanitizer|: runtime error: ", words)
        if status is not None:
            self.assertEqual(run.returncode, status, f"{words}\n{errors}")
        run.stderr = (run.stderr or b"").decode()
        if not binary:
            run.stdout = (run.stdout or b"").decode()
        return run

    def run_program(self, *arguments, **options):
        """run_command() for eifeltrace."""
        return self.run_command(EIFELTRACE, *arguments, **options)

    def report(self, *arguments, **options):
        """The validated report of `eifeltrace analyze --json ARGUMENTS`."""
        run = self.run_program("analyze", "--json", *arguments, **options)
        return self.parse_report(run.stdout)

    def parse_report(self, text, schema="report"):
        """A JSON report from any command or file, validated against the schema."""
        report = parse_json(text)
        for error in report_validator(schema).iter_errors(report):
            self.fail(f"the schema refuses {error.json_path}: {error.message}")
        return report

    def assert_fails(self, *arguments, saying, status=1, **options):
        """The program gives up with one line on stderr that matches `saying`, and no results."""
        run = self.run_program(*arguments, status=status, **options)
        self.assertEqual(run.stdout, "")
        self.assertRegex(run.stderr, saying)
        if status == 1:
            self.assertEqual(run.stderr.count("\n"), 1, run.stderr)
        return run
