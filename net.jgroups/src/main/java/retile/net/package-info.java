/** The network service: messages and requests over encrypted UDP. */
@NullMarked
package retile.net;

import org.jspecify.annotations.NullMarked;
