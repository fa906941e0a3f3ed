/**
 * What the plugin remembers things with: digests as keys of a fixed size, and a map with a bound.
 * Internal: may change in any release.
 */
@NullMarked
package dev.larder.spark.internal.memo;

import org.jspecify.annotations.NullMarked;
