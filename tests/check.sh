#!/bin/sh
# The steps of `./quickstart check`, which has configured build/. All run, even after one fails.
set -u

steps='format scripts manuals sanitize thread fuzz dist tidy'

cd -- "$(dirname -- "$0")/.." || exit
jobs=$(getconf _NPROCESSORS_ONLN)
export MAKEFLAGS="-j$jobs --silent --keep-going --no-print-directory V=1"
export ASAN_OPTIONS=exitcode=99:detect_stack_use_after_return=1:strict_string_checks=1
export UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
export TSAN_OPTIONS=exitcode=99:halt_on_error=1
results=build/results.txt

# Older sanitizers crash at random under the address randomization of newer kernels.
fixed_addresses() {
    if setarch -R true 2>/dev/null; then
        setarch -R "$@"
    else
        "$@"
    fi
}

# configure_variant NAME ARGUMENT...: another build of the same sources, in build/NAME.
configure_variant() (
    mkdir -p "build/$1" && cd "build/$1" && shift &&
        fixed_addresses ../../configure --quiet --enable-werror "$@"
)

# test_variant NAME [VARIABLE=VALUE...]: runs its tests, and adds each program's totals to $results.
test_variant() {
    variant=build/$1
    shift
    find "$variant" -name '*.trs' -delete
    fixed_addresses make -C "$variant" check VERBOSE=1 "$@"
    outcome=$?
    for record in $(find "$variant" -name '*.trs' | sort); do
        totals=$(grep -E '^([0-9]+%: )?Checks: ' "${record%.trs}.log" | tail -n 1)
        echo "${record%.trs}"
        echo "${totals:-Checks: 1, Failures: 0, Errors: 1}"
    done >>"$results"
    return "$outcome"
}

step_format() {
    find include src tests -name '*.[ch]' -exec clang-format --dry-run --Werror {} +
}

step_scripts() {
    find . -path './build*' -prune -o -type f \
        \( -name quickstart -o -path ./.ci/run -o -name '*.sh' -o -path '*/completions/eifeltrace' \) \
        -exec shellcheck {} + &&
        find tests -name '*.py' ! -name '*_test.py' ! -path 'tests/program/*' \
            -exec mypy --strict --cache-dir build/mypy tests/program/run.py {} +
}

step_manuals() {
    mandoc -Tlint man/*.[1-8]
}

step_sanitize() {
    configure_variant sanitize CC=clang CFLAGS="-O1 -g -fno-omit-frame-pointer \
        -fsanitize=address,undefined -fno-sanitize-recover=all" && test_variant sanitize
}

# Also the build with the fallbacks for other systems.
step_thread() {
    echo 'int main(void) { return 0; }' | clang -x c -fsanitize=thread -o build/probe - || return
    if ! fixed_addresses build/probe; then
        echo "skipped: ThreadSanitizer cannot run on this machine"
        return 0
    fi
    # shellcheck disable=SC2016 # make expands it
    configure_variant thread --enable-fallbacks CC=clang CFLAGS='-O1 -g -fsanitize=thread' &&
        test_variant thread 'check_PROGRAMS=$(threaded_unit_tests)' 'TESTS=$(threaded_tests)'
}

step_fuzz() {
    rm -rf build/tests/fuzz/*.corpus
    fixed_addresses make -C build fuzz FUZZ_SECONDS=60 FUZZ_FLAGS='-seed=1 -runs=20000'
}

# Also the build with gcc and -Werror, and the tests that cannot run under a sanitizer.
step_dist() {
    make -C build distcheck DISTCHECK_CONFIGURE_FLAGS='--quiet --enable-werror CC=gcc'
}

step_tidy() {
    make -C build tidy JOBS="$jobs"
}

step_coverage() {
    configure_variant coverage CC=gcc CFLAGS='-O0 -g --coverage -fprofile-update=atomic' || return
    find build/coverage -name '*.gcda' -delete
    test_variant coverage &&
        gcovr --root . --filter src/ --gcov-ignore-parse-errors --print-summary \
            --sort-percentage --txt /dev/stdout --html-details build/coverage/index.html \
            build/coverage/src &&
        echo "Line by line: build/coverage/index.html"
}

print_totals() {
    [ -s "$results" ] || return 0
    echo "== totals"
    cat "$results"
    sed -n 's/.*Checks: //p' "$results" | tr -dc '0-9 \n' |
        awk '{ all += $1; bad += $2 + $3 } END { print all - bad " passed, " bad " failed" }'
}

# shellcheck disable=SC2086 # a list of words
[ $# -gt 0 ] || set -- $steps
for step; do
    command -v "step_$step" >/dev/null || {
        echo "quickstart: there is no step '$step'; choose from: $steps" >&2
        exit 2
    }
done

: >"$results"
failed=
for step; do
    echo "== $step"
    started=$(date +%s)
    "step_$step" || failed="$failed $step"
    echo "== $step took $(($(date +%s) - started)) s"
done
print_totals
[ -z "$failed" ] || {
    echo "quickstart: these steps failed:$failed" >&2
    exit 1
}
