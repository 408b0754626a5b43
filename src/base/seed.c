#include "eifeltrace/base/seed.h"

#include <fcntl.h>
#include <time.h>
#include <unistd.h>

/* Every Unix has the device, whereas getentropy() has no one header. */
uint64_t et_fresh_seed(void)
{
    uint64_t seed = 0;
    int device = open("/dev/urandom", O_RDONLY | O_CLOEXEC);
    if (device < 0 || read(device, &seed, sizeof seed) != (ssize_t)sizeof seed)
        seed = (uint64_t)time(NULL) * (uint64_t)getpid();
    if (device >= 0)
        close(device);
    return seed;
}
