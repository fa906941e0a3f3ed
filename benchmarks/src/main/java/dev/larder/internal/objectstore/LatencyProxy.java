package dev.larder.internal.objectstore;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Relays HTTP between two ports on loopback through a {@link NetworkLink}. It changes no byte, so
 * the requests' signatures hold, and a connection that the client aborts is aborted at the server.
 */
public final class LatencyProxy implements AutoCloseable {
  private static final int BUFFER_BYTES = 128 << 10;

  private final int serverPort;
  private final NetworkLink link;
  private final Consumer<RequestHead> observer;
  private final ServerSocket listener = new ServerSocket(0, 256, InetAddress.getLoopbackAddress());
  private final AtomicLong requests = new AtomicLong();
  private final AtomicLong bytes = new AtomicLong();

  private interface Relay {
    void run() throws IOException;
  }

  /**
   * Starts a proxy. The observer sees each request, on the connection's thread, before its delay.
   */
  public LatencyProxy(int serverPort, StoreSpeed speed, Consumer<RequestHead> observer)
      throws IOException {
    this.serverPort = serverPort;
    this.observer = observer;
    link = new NetworkLink(speed, new SystemClock());
    start(this::accept);
  }

  public String endpoint() {
    return "http://127.0.0.1:" + listener.getLocalPort();
  }

  public StoreTraffic traffic() {
    return new StoreTraffic(requests.get(), bytes.get());
  }

  /** Takes no more connections. Those that are open end with their client or the server. */
  @Override
  public void close() throws IOException {
    listener.close();
  }

  private void accept() throws IOException {
    while (true) {
      Socket client = listener.accept();
      start(() -> relayRequests(client));
    }
  }

  private void relayRequests(Socket client) throws IOException {
    try (client;
        Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
      client.setTcpNoDelay(true);
      server.setTcpNoDelay(true);
      start(() -> relayReplies(server, client));
      InputStream in = new BufferedInputStream(client.getInputStream());
      OutputStream out = server.getOutputStream();
      for (RequestHead head; (head = RequestHead.read(in)) != null; ) {
        if (head.target().equals(StoreTraffic.PATH)) {
          String reply = "HTTP/1.0 200 OK\r\n\r\n" + traffic().text();
          client.getOutputStream().write(reply.getBytes(ISO_8859_1));
          return;
        }
        requests.incrementAndGet();
        bytes.addAndGet(head.rangeBytes());
        observer.accept(head);
        link.request();
        out.write(head.text().getBytes(ISO_8859_1));
        for (long left = head.bodyBytes(); left > 0; left -= BUFFER_BYTES) {
          byte[] piece = in.readNBytes((int) Math.min(left, BUFFER_BYTES));
          if (piece.length == 0) {
            throw new EOFException();
          }
          out.write(piece);
        }
      }
    }
  }

  private void relayReplies(Socket server, Socket client) throws IOException {
    try (server;
        client) {
      byte[] buffer = new byte[BUFFER_BYTES];
      for (int count; (count = server.getInputStream().read(buffer)) >= 0; ) {
        link.transfer(count);
        client.getOutputStream().write(buffer, 0, count);
      }
    }
  }

  private static void start(Relay relay) {
    Thread thread =
        new Thread(
            () -> {
              try {
                relay.run();
              } catch (IOException | RuntimeException ended) {
                // The sockets are closed, which is how the other side learns of it.
              }
            },
            "latency-proxy");
    thread.setDaemon(true);
    thread.start();
  }
}
