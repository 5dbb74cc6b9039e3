/** Encrypts datagrams, and lets in only those that are authentic and new. No sockets. */
@NullMarked
package retile.net.auth;

import org.jspecify.annotations.NullMarked;
