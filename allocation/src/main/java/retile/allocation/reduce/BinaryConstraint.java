package retile.allocation.reduce;

import org.jspecify.annotations.Nullable;

/**
 * A constraint between two variables: some values of one are allowed only if the other takes one of
 * a few supporting values. Links and zones are expressed this way.
 *
 * @param from the index of the variable whose values need support
 * @param to the index of the variable that supports them
 * @param supports for each value of {@code from}, the supporting values, which need not be in the
 *     domain of {@code to}; null if every value supports it. Shared, and must not be changed.
 */
@SuppressWarnings("ArrayRecordComponent") // Read in the innermost loops, and never compared.
public record BinaryConstraint(int from, int to, int[] @Nullable [] supports) {}
