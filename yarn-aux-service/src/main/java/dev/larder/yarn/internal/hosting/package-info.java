/**
 * Connects the node's service and its page to a NodeManager's life cycle. It is loaded only on Java
 * 11 or later. Internal: not part of the public API.
 */
@NullMarked
package dev.larder.yarn.internal.hosting;

import org.jspecify.annotations.NullMarked;
