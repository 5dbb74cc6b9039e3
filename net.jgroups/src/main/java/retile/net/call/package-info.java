/** Requests and replies of any size, carried by JGroups' reliable unicast. */
@NullMarked
package retile.net.call;

import org.jspecify.annotations.NullMarked;
