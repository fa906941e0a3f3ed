/**
 * Runs {@code status} and {@code evict} on every node of a YARN cluster. The ResourceManager lists
 * the nodes, and each NodeManager's web server decides what the caller may see and evict.
 */
@NullMarked
package dev.larder.internal.cli.operator.cluster;

import org.jspecify.annotations.NullMarked;
