# One non-recursive build. Each module lists its sources and its tests in src/MODULE/module.am.

AM_CPPFLAGS = -I$(srcdir)/include $(PCAP_CFLAGS) $(ARCHIVE_CFLAGS) $(ZLIB_CFLAGS) \
	$(ZSTD_CFLAGS) $(JANSSON_CFLAGS) $(CAIRO_CFLAGS)
AM_CFLAGS = -std=c11 $(WARNINGS) $(TUNING) $(LTO)
# Only the program is worth the time that such a link takes.
AM_LDFLAGS = $(NO_LTO)
ARFLAGS = cr
dependency_libraries = $(PCAP_LIBS) $(ARCHIVE_LIBS) $(ZLIB_LIBS) $(ZSTD_LIBS) $(JANSSON_LIBS) \
	$(CAIRO_LIBS)
LDADD = libeifeltrace.a $(dependency_libraries)

noinst_LIBRARIES = libeifeltrace.a
libeifeltrace_a_SOURCES =
bin_PROGRAMS =
EXTRA_PROGRAMS =
dist_man_MANS =
dist_doc_DATA = README.md
nobase_dist_doc_DATA = \
	docs/accuracy.md docs/captures.md docs/cases.md docs/diagnosis.md \
	docs/experiments.md docs/pairing.md \
	docs/plots.md docs/speed.md docs/timers.md \
	docs/images/figure3.png docs/images/figure4.png docs/images/figure5.png \
	docs/images/figure6.png docs/images/figure7.png docs/images/readme.png \
	docs/images/diagnosis.png
EXTRA_DIST = .clang-format .clang-tidy docs/architecture.md docs/development.md quickstart
CLEANFILES =

# Check programs, one a module, and scripts that run the built program.
unit_tests =
program_tests =

include src/base/module.am
include src/capture/module.am
include src/packet/module.am
include src/flow/module.am
include src/pair/module.am
include src/infer/module.am
include src/detect/module.am
include src/verdict/module.am
include src/timing/module.am
include src/diagnose/module.am
include src/report/module.am
include src/plot/module.am
include src/sim/module.am
include src/cli/module.am
include tests/module.am
