package dev.larder.internal.objectstore;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;

import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.Test;

/** The proxy between a real HTTP client and a server that echoes what it is sent. */
public class LatencyProxyTest {
  @Test
  public void itChangesNoByteAndCountsEachRequestAndRange() throws Exception {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          byte[] body = exchange.getRequestBody().readAllBytes();
          exchange.sendResponseHeaders(200, body.length);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    server.start();
    List<String> seen = new CopyOnWriteArrayList<>();
    HttpClient client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    try (LatencyProxy proxy =
        new LatencyProxy(
            server.getAddress().getPort(),
            new StoreSpeed(1, 1000),
            head -> seen.add(head.method() + " " + head.target()))) {
      Random random = new Random(1);
      for (int size : new int[] {1, 128 << 10, 300_001}) {
        byte[] body = new byte[size];
        random.nextBytes(body);
        HttpRequest request =
            HttpRequest.newBuilder(URI.create(proxy.endpoint() + "/b/" + size))
                .header("Range", "bytes=10-109")
                .PUT(BodyPublishers.ofByteArray(body))
                .build();
        assertArrayEquals(body, client.send(request, BodyHandlers.ofByteArray()).body());
      }
      assertEquals(new StoreTraffic(3, 300), StoreTraffic.at(proxy.endpoint()));
      assertEquals("asking is not counted", new StoreTraffic(3, 300), proxy.traffic());
      assertEquals(List.of("PUT /b/1", "PUT /b/131072", "PUT /b/300001"), seen);
    } finally {
      server.stop(0);
    }
  }
}
