/** Measures what encrypting datagrams costs. */
@NullMarked
package retile.bench.cipher;

import org.jspecify.annotations.NullMarked;
