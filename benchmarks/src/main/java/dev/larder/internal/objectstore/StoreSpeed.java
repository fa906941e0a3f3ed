package dev.larder.internal.objectstore;

import org.jspecify.annotations.Nullable;

/**
 * How slow the way to the object store is.
 *
 * @param latencyMillis for each request
 * @param megabytesPerSecond for the whole node, in millions of bytes
 * @param server the S3 server, or null in a result of an earlier release, which had a model of one
 */
public record StoreSpeed(double latencyMillis, double megabytesPerSecond, @Nullable String server) {
  public StoreSpeed(double latencyMillis, double megabytesPerSecond) {
    this(latencyMillis, megabytesPerSecond, "S3Proxy");
  }
}
