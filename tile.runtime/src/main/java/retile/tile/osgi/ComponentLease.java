package retile.tile.osgi;

import java.util.function.BooleanSupplier;

/**
 * One user's hold on an instance of a factory component.
 *
 * @param object the instance
 * @param current false once it has been deactivated, or a newer factory has taken its name
 * @param discarded true once it has been deactivated while its bundle runs on, as when a service
 *     that it references is replaced
 * @param release ends the hold; the instance is disposed of with the last one
 */
record ComponentLease(
    Object object, BooleanSupplier current, BooleanSupplier discarded, Runnable release) {}
