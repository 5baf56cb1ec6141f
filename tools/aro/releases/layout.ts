/**
 * A release directory:
 *
 *   current.aroc   a link to one of the releases; servers run this
 *   releases/      12-3fa9c1d2.aroc and so on: a serial number, and the start of the image's SHA-256
 *   servers/       a Unix socket for each process that runs current.aroc
 */
export const CURRENT = "current.aroc";
export const RELEASES = "releases";
export const SERVERS = "servers";
