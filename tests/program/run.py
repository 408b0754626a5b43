"""Runs one file of program tests: run.py FILE [TEST...]. Its last line has the form of Check's."""
import importlib
import pathlib
import sys
import unittest


def main() -> int:
    path = pathlib.Path(sys.argv[1])
    sys.path.insert(0, str(path.parent))
    module = importlib.import_module(path.stem)
    result = unittest.main(module, argv=sys.argv[1:], exit=False, verbosity=2).result

    def tests_in(outcomes: list[tuple[unittest.TestCase, str]]) -> set[str]:
        return {getattr(test, "test_case", test).id() for test, _ in outcomes}  # not subtests

    errors = tests_in(result.errors)
    failures = tests_in(result.failures) - errors
    checks = result.testsRun - len(tests_in(result.skipped))
    print(f"Checks: {checks}, Failures: {len(failures)}, Errors: {len(errors)}")
    return 0 if result.wasSuccessful() and result.testsRun else 1


if __name__ == "__main__":
    sys.exit(main())
