/**
 * Puts an S3 server on loopback at an object store's distance, with a proxy that delays each
 * request, limits the bandwidth and counts what is asked for.
 */
@NullMarked
package dev.larder.internal.objectstore;

import org.jspecify.annotations.NullMarked;
