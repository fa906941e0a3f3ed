/**
 * Finds and opens the caches on this node: its services, the caller's embedded caches and, for
 * root, those of all other users.
 */
@NullMarked
package dev.larder.internal.cli.operator.local;

import org.jspecify.annotations.NullMarked;
