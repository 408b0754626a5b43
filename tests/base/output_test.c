#include "eifeltrace/base/output.h"
#include "support/suite.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char folder[] = "/tmp/eifeltrace-output-XXXXXX";
static et_output output;
static et_error error;

static void enter_folder(void)
{
    memcpy(strrchr(folder, '-'), "-XXXXXX", sizeof "-XXXXXX");
    ck_assert_ptr_nonnull(mkdtemp(folder));
    ck_assert_int_eq(chdir(folder), 0);
}

/* Removes the folder, which must hold this many files, hidden ones included. */
static void leave_folder(int expected)
{
    int count = 0;
    DIR *entries = opendir(".");
    for (const struct dirent *entry; (entry = readdir(entries));)
        count += unlink(entry->d_name) == 0;
    closedir(entries);
    ck_assert_int_eq(rmdir(folder), 0);
    ck_assert_int_eq(count, expected);
}

static void begin(const char *path, const char *text)
{
    ck_assert_msg(et_output_open(&output, path, NULL, 0, &error), "%s", error.message);
    fputs(text, output.stream);
    ck_assert(et_output_flush(&output, &error));
}

static void write_whole(const char *path, const char *text)
{
    begin(path, text);
    ck_assert(et_output_commit(&output, &error));
}

static void expect_text(int descriptor, const char *expected)
{
    char text[16] = "";
    ck_assert_int_ge(read(descriptor, text, sizeof text - 1), 0);
    close(descriptor);
    ck_assert_str_eq(text, expected);
}

TEST(appears_only_when_committed)
{
    enter_folder();
    begin("out", "new");
    ck_assert_int_ne(access("out", F_OK), 0);
    ck_assert(et_output_commit(&output, &error));
    expect_text(open("out", O_RDONLY), "new");
    leave_folder(1);
}

TEST(keeps_the_older_file_when_discarded)
{
    enter_folder();
    write_whole("out", "old");
    begin("out", "new");
    et_output_discard(&output);
    expect_text(open("out", O_RDONLY), "old");
    leave_folder(1);
}

TEST(leaves_nothing_after_a_fatal_signal)
{
    enter_folder();
    begin("out", "new");
    et_output_remove_pending();
    leave_folder(0);
    et_output_discard(&output);
}

TEST(obeys_the_umask_and_keeps_a_mode)
{
    enter_folder();
    struct stat file;
    umask(027);
    write_whole("out", "old");
    ck_assert_int_eq(stat("out", &file), 0);
    ck_assert_uint_eq(file.st_mode & 0777, 0640);
    chmod("out", 0600);
    write_whole("out", "new");
    ck_assert_int_eq(stat("out", &file), 0);
    ck_assert_uint_eq(file.st_mode & 0777, 0600);
    leave_folder(1);
}

static void expect_owner(uid_t owner, mode_t mode)
{
    struct stat file;
    ck_assert_int_eq(stat("out", &file), 0);
    ck_assert_uint_eq(file.st_uid, owner);
    ck_assert_uint_eq(file.st_mode & 07777, mode);
}

/* Only root can set the scene. */
TEST(keeps_the_owner_with_or_without_the_right_to_give_files_away)
{
    const uid_t owner = geteuid() == 0 ? 1234 : geteuid();
    enter_folder();
    write_whole("out", "old");
    ck_assert_int_eq(chown("out", owner, (gid_t)-1), 0);
    ck_assert_int_eq(chmod("out", 0666) | chmod(".", 0777), 0);
    write_whole("out", "new");
    expect_owner(owner, 0666);

    ck_assert(getuid() != 0 || seteuid(4321) == 0);
    const char *const texts[] = {"much longer", "short"};
    for (size_t i = 0; i < 2; i++) {
        write_whole("out", texts[i]);
        expect_text(open("out", O_RDONLY), texts[i]);
        expect_owner(owner, 0666);
    }
    ck_assert_int_eq(seteuid(getuid()), 0);
    leave_folder(1);
}

TEST(writes_through_a_link_even_if_it_dangles)
{
    enter_folder();
    ck_assert_int_eq(symlink("target", "link"), 0);
    write_whole("link", "old");
    write_whole("link", "new");
    expect_text(open("target", O_RDONLY), "new");
    leave_folder(2);
}

TEST(writes_into_a_fifo)
{
    enter_folder();
    ck_assert_int_eq(mkfifo("fifo", 0600), 0);
    int reader = open("fifo", O_RDONLY | O_NONBLOCK);
    write_whole("fifo", "new");
    expect_text(reader, "new");
    leave_folder(1);
}

TEST(refuses_an_input_under_any_name)
{
    enter_folder();
    write_whole("in", "old");
    ck_assert_int_eq(link("in", "hard"), 0);
    ck_assert_int_eq(symlink("in", "soft"), 0);
    const char *const names[] = {"in", "./in", "hard", "soft"};
    for (size_t i = 0; i < 4; i++) {
        ck_assert(!et_output_open(&output, names[i], names, 1, &error));
        ck_assert_ptr_nonnull(strstr(error.message, "also an input"));
    }
    leave_folder(3);
}

TEST(says_why_it_cannot_write)
{
    enter_folder();
    ck_assert(!et_output_open(&output, "no/out", NULL, 0, &error));
    ck_assert_str_eq(error.message,
                     "cannot write no/out: No such file or directory; create its folder first");
    ck_assert(!et_output_open(&output, ".", NULL, 0, &error));
    ck_assert_ptr_nonnull(strstr(error.message, "Is a directory"));
    leave_folder(0);
}
