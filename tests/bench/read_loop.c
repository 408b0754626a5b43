/* The least that any analyzer must do: fetch each packet from libpcap. Prints how many there are.
 */
#include <pcap/pcap.h>
#include <stdio.h>
#include <stdlib.h>
#if __has_include(<stdio_ext.h>)
#include <stdio_ext.h>
#endif

static int fail(const char *why)
{
    fprintf(stderr, "read_loop: %s\n", why);
    return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!file)
        return fail("give one readable capture");

    /* A yardstick must be as fast as libpcap can be: these two double its speed. */
    static char buffer[1 << 18];
    setvbuf(file, buffer, _IOFBF, sizeof buffer);
#if __has_include(<stdio_ext.h>)
    __fsetlocking(file, FSETLOCKING_BYCALLER);
#endif

    char message[PCAP_ERRBUF_SIZE];
    pcap_t *capture = pcap_fopen_offline(file, message);
    if (!capture)
        return fail(message);
    struct pcap_pkthdr *header;
    const u_char *bytes;
    unsigned long long packets = 0;
    int outcome;
    while ((outcome = pcap_next_ex(capture, &header, &bytes)) == 1)
        packets++;
    printf("%llu\n", packets);
    int status = outcome == PCAP_ERROR_BREAK ? EXIT_SUCCESS : fail(pcap_geterr(capture));
    pcap_close(capture);
    return status;
}
