package retile.allocation.reduce;

import org.jspecify.annotations.Nullable;

/**
 * A rule between two variables: some values of one need the other to take one of a few values.
 *
 * @param from the index of the variable that needs
 * @param to the index of the variable that supports
 * @param supports for each value of {@code from}, the values that will do, whether {@code to} has
 *     them or not; null if any will. Shared, and must not be changed.
 */
@SuppressWarnings("ArrayRecordComponent") // Read in the innermost loops, and never compared.
public record BinaryConstraint(int from, int to, int[] @Nullable [] supports) {}
