AC_PREREQ([2.69])
AC_INIT([eifeltrace], [1.0.0])
AC_CONFIG_SRCDIR([src/base/error.c])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

user_cflags=${CFLAGS+set}
AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AM_PROG_AR
AC_PROG_RANLIB
PKG_PROG_PKG_CONFIG

AC_SEARCH_LIBS([sqrt], [m])
AC_SEARCH_LIBS([pthread_create], [pthread])
PKG_CHECK_MODULES([PCAP], [libpcap >= 1.9])
PKG_CHECK_MODULES([ARCHIVE], [libarchive >= 3.4])
PKG_CHECK_MODULES([ZLIB], [zlib >= 1.2.8])
PKG_CHECK_MODULES([ZSTD], [libzstd >= 1.4])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.13])
PKG_CHECK_MODULES([CAIRO], [cairo >= 1.16 cairo-png cairo-svg cairo-pdf])
PKG_CHECK_MODULES([CHECK], [check >= 0.15], [], [AC_MSG_WARN([make check needs Check])])

dnl What not every system has. Each defines HAVE_NAME, and has its fallback in one file.
AC_ARG_ENABLE([fallbacks],
    [AS_HELP_STRING([--enable-fallbacks], [use no optional system feature, to test the fallbacks])])
AC_DEFUN([ET_OPTIONAL_FUNCS], [AS_IF([test "$enable_fallbacks" != yes], [AC_CHECK_FUNCS([$1])])])
ET_OPTIONAL_FUNCS([pthread_condattr_setclock])
ET_OPTIONAL_FUNCS([mallopt])

dnl The first python3 on the PATH is often a private one that lacks the system's modules.
AC_ARG_VAR([PYTHON], [Python 3.10 or later with jsonschema, for the tests])
AC_CACHE_CHECK([for a Python with jsonschema], [ac_cv_path_PYTHON],
    [AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3],
        [AS_IF(["$ac_path_PYTHON" -c 'import jsonschema' 2>/dev/null],
            [ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:])],
        [ac_cv_path_PYTHON=no], [$PATH$PATH_SEPARATOR/usr/bin])])
AS_IF([test "$ac_cv_path_PYTHON" = no],
    [PYTHON=python3; AC_MSG_WARN([make check needs Python's jsonschema])],
    [PYTHON=$ac_cv_path_PYTHON])

dnl The engine is many small files, and gains from inlining across them. Fat objects need no plugin in ar.
AS_IF([test -z "$user_cflags"], [
    plain_cflags=$CFLAGS
    CFLAGS="$CFLAGS -Werror -flto=auto -ffat-lto-objects"
    AC_MSG_CHECKING([for link-time optimization])
    AC_LINK_IFELSE([AC_LANG_PROGRAM()],
        [AC_MSG_RESULT([yes]); LTO='-flto=auto -ffat-lto-objects' NO_LTO=-fno-lto],
        [AC_MSG_RESULT([no])])
    CFLAGS=$plain_cflags])
AC_SUBST([LTO])
AC_SUBST([NO_LTO])

dnl On x86, GCC clears a struct with "rep stos", which takes several times as long as memset().
plain_cflags=$CFLAGS
CFLAGS="$CFLAGS -Werror -mstringop-strategy=libcall"
AC_MSG_CHECKING([for -mstringop-strategy])
AC_COMPILE_IFELSE([AC_LANG_PROGRAM()],
    [AC_MSG_RESULT([yes]); TUNING=-mstringop-strategy=libcall], [AC_MSG_RESULT([no])])
CFLAGS=$plain_cflags
AC_SUBST([TUNING])

AC_ARG_ENABLE([werror],
    [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors, for development])])
WARNINGS="-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes"
dnl In C an enumeration constant is an int, but newer clangs warn of it beside a double.
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([], [[_Static_assert(__clang_major__ >= 10, "");]])],
    [WARNINGS="$WARNINGS -Wno-enum-float-conversion"])
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
