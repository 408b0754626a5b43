"""Holds --help, the man pages, the completions and the README to what the program does."""
import functools
import gzip
import os
import re
import shlex
import subprocess

from harness import CORPUS, EIFELTRACE, SOURCE, ProgramTest

COMPLETIONS = SOURCE / "src/cli/completions"
MANUAL = (SOURCE / "man/eifeltrace.1").read_text()
UNIVERSAL = {"help", "version", "output"}


def says(*words):
    run = subprocess.run([EIFELTRACE, *words], capture_output=True, text=True, check=False)
    return run.stdout + run.stderr


@functools.cache
def commands():
    listing = says("--help").split("Commands:\n")[1].split("\n\n")[0]
    return [line.split()[0] for line in listing.splitlines()]


@functools.cache
def real_options(command):
    """Tries every name in the program's option tables. Its complaints name the ones that it knows."""
    source = "".join(path.read_text() for path in (SOURCE / "src/cli").glob("*.c"))
    known = set()
    for name in set(re.findall(r'\{\s*(?:\.name = )?"([a-z][a-z-]+)",', source)):
        reply = says(command, f"--{name}")
        if "needs a value" not in reply:
            reply = says(command, f"--{name}=1")
        if re.search(f"--{name} (needs a|takes no) value", reply):
            known.add(name)
    return known


def names_in(text):
    return set(re.findall(r"(?<![\w-])--([a-z][a-z-]*)", text))


class OptionTest(ProgramTest):
    def assert_lists_the_options(self, listed_for):
        self.assertEqual(len(commands()), 7)
        for command in commands():
            with self.subTest(command):
                self.assertEqual(listed_for(command), real_options(command))

    def test_help(self):
        def listed(command):
            text = says("help", command).split("\n\n", 1)[1].split("Examples:")[0]
            rows = [re.sub(r"^( {2}(-\w,| {3}) --\S+( \S+)?) {2}.*", r"\1", row)
                    for row in text.splitlines()]
            return names_in("\n".join(rows)) | {"help", "version"}
        self.assert_lists_the_options(listed)

    def test_man_page(self):
        general, *parts = MANUAL.split(".Sh OPTIONS\n")[1].split("\n.Sh ")[0].split("\n.Ss ")
        sections = dict(part.split("\n", 1) for part in parts)
        reading = sections["Reading captures"]

        def listed(command):
            is_reader = command in reading.split("take these")[0].split()
            text = general + sections[command] + (reading if is_reader else "")
            tags = " ".join(re.findall(r"^\.It (.*)", text, re.MULTILINE))
            return set(re.findall(r" -([a-z][a-z-]+)", tags))
        self.assert_lists_the_options(listed)

    def test_bash(self):
        script = ('. "$0"; COMP_WORDS=(eifeltrace "$1" --); COMP_CWORD=2; _eifeltrace; '
                  'echo "${COMPREPLY[@]}"')
        self.assert_lists_the_options(lambda command: names_in(
            self.run_command("bash", "-c", script, COMPLETIONS / "eifeltrace", command).stdout))

    def test_zsh(self):
        script = ('_arguments() { print -l -- "${@%%\\[*}" | sed "s/^([^)]*)//"; }; '
                  'words=(eifeltrace $1 --); CURRENT=3; PREFIX=--; f() { . $1; }; f $0')
        self.assert_lists_the_options(lambda command: names_in(
            self.run_command("zsh", "-fc", script, COMPLETIONS / "_eifeltrace", command).stdout))

    def test_fish(self):
        script = 'source $argv[1]; complete -C "eifeltrace $argv[2] --" | cut -f 1'
        self.assert_lists_the_options(lambda command: names_in(self.run_command(
            "fish", "--no-config", "-c", script, COMPLETIONS / "eifeltrace.fish", command,
            env={"HOME": str(self.tmp)}).stdout))


class ExampleTest(ProgramTest):
    def run_shell(self, script):
        path = f"{EIFELTRACE.parent}{os.pathsep}{os.environ['PATH']}"
        return self.run_command("bash", "-eo", "pipefail", "-c", script,
                                env={"PATH": path, "HOME": str(self.tmp)})

    def test_those_of_the_man_page(self):
        for name, end in (("upload.pcap", "sender"), ("server.pcap", "receiver")):
            packed = CORPUS / f"linux-data-spike-ts-dsack.{end}.pcap.gz"
            self.write(name, gzip.decompress(packed.read_bytes()))
        blocks = re.findall(r"\.Bd -literal.*?\n(.*?)\.Ed", MANUAL.split(".Sh EXAMPLES")[1], re.DOTALL)
        self.assertGreater(len(blocks), 5)
        for block in blocks:
            with self.subTest(block):
                self.assertNotEqual(self.run_shell(re.sub(r"^tcpdump .*\n", "", block)).stdout, "")

    def test_those_of_the_readme(self):
        self.assert_console_blocks_hold("README.md")

    def test_the_worked_cases(self):
        self.assert_console_blocks_hold("docs/cases.md")

    def assert_console_blocks_hold(self, page):
        """A console block holds commands after "$ ", each followed by what it prints."""
        (self.tmp / "testdata").symlink_to(CORPUS.parent)
        blocks = re.findall(r"```console\n(.*?)```", (SOURCE / page).read_text(), re.DOTALL)
        examples = re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks), re.MULTILINE)
        self.assertGreater(len(examples), 4)
        setup = ""
        for command, shown in examples:
            with self.subTest(command):
                printed = self.run_shell(setup + command).stdout
                pattern = ".*".join(map(re.escape, shown.split("[...]\n")))
                self.assertRegex(printed, re.compile(rf"\A{pattern}\Z", re.DOTALL))
            if "=" in shlex.split(command)[0]:
                setup += command + "\n"


class RuleTest(ProgramTest):
    def test_the_man_page_lists_the_rules_in_their_order(self):
        source = (SOURCE / "src/verdict/rules.c").read_text()
        rules = re.findall(r'\{ET_VERDICT_(\w+),\s*\w+,\s*\{"([a-z-]+)"', source)
        manual = (SOURCE / "man/eifeltrace-verdicts.7").read_text()
        listed = re.findall(r"^\.It Cm (\S+) (?:No \*,|, No) (\w+)$", manual, re.MULTILINE)
        self.assertGreater(len(rules), 10)
        self.assertEqual(listed, [(name, verdict.lower()) for verdict, name in dict.fromkeys(rules)])
