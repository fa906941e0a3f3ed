package dev.larder.internal.objectstore;

import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;

/**
 * What a {@link LatencyProxy} has been asked for.
 *
 * @param bytes the sizes of the ranges in the requests, whether or not they were read to the end
 */
public record StoreTraffic(long requests, long bytes) {
  /** The Spark setting that gives a measured process the proxy's endpoint. */
  public static final String PROXY = "spark.benchmark.storeProxy";

  /** No bucket can have this name. */
  static final String PATH = "/_traffic";

  /** Asks the proxy at an endpoint, which neither delays nor counts this request. */
  public static StoreTraffic at(String endpoint) throws IOException {
    try (InputStream in =
        URI.create(endpoint + PATH).toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      String[] numbers = new String(in.readAllBytes(), StandardCharsets.US_ASCII).split(" ", -1);
      return new StoreTraffic(Long.parseLong(numbers[0]), Long.parseLong(numbers[1]));
    }
  }

  public StoreTraffic minus(StoreTraffic earlier) {
    return new StoreTraffic(requests - earlier.requests, bytes - earlier.bytes);
  }

  String text() {
    return requests + " " + bytes;
  }
}
