package retile.tile.osgi;

import java.util.function.BooleanSupplier;

/**
 * One user's hold on an instance of a factory component.
 *
 * @param object the instance
 * @param current false once it has been deactivated, or a newer factory has taken its name
 * @param release ends the hold; the instance is disposed of with the last one
 */
record ComponentLease(Object object, BooleanSupplier current, Runnable release) {}
