package dev.larder.internal.cli.operator.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.larder.internal.cli.terminal.UsageError;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.ssl.SSLFactory;
import org.jspecify.annotations.Nullable;

/**
 * Exchanges JSON with Hadoop's web servers, as the user who runs the command. Each request names
 * the user for simple authentication. Where a server asks for Kerberos instead, {@link
 * HttpURLConnection} answers from the user's ticket cache. No redirect is followed.
 */
final class WebClient implements AutoCloseable {
  /** The ResourceManager's list takes about 2 KB a node. */
  private static final int MAX_REPLY_BYTES = 64 << 20;

  private static final long MAX_CONNECT_MILLIS = 10_000;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final String user;
  private final Duration timeout;
  private final @Nullable SSLFactory tls;

  /** A server's reply. The body is a missing node if it is not JSON. */
  record WebReply(int status, JsonNode body, String redirect, boolean asksForKerberos) {
    /** Why the server turned the request away, if its authentication did so. */
    String refusal() {
      return asksForKerberos
          ? "It accepted no Kerberos ticket (HTTP %d). Run kinit, with a ticket cache of type FILE, and check that the host has an HTTP principal"
              .formatted(status)
          : "It refused the request (HTTP %d). Check your ticket or HADOOP_USER_NAME, and yarn.admin.acl"
              .formatted(status);
    }

    boolean isRefusal() {
      return status == HttpURLConnection.HTTP_UNAUTHORIZED
          || status == HttpURLConnection.HTTP_FORBIDDEN;
    }
  }

  /** Makes a client, which for https trusts what the settings of {@code ssl-client.xml} say. */
  WebClient(Configuration conf, boolean needsTls, String user, Duration timeout) {
    this.user = user;
    this.timeout = timeout;
    tls = needsTls ? startTls(conf) : null;
  }

  private static SSLFactory startTls(Configuration conf) {
    SSLFactory factory = new SSLFactory(SSLFactory.Mode.CLIENT, conf);
    try {
      factory.init();
      return factory;
    } catch (GeneralSecurityException | IOException e) {
      throw new UsageError(
          "the stores for https cannot be loaded (%s). Check ssl.client.truststore.location and its password in ssl-client.xml."
              .formatted(e));
    }
  }

  /**
   * The time, on {@link System#nanoTime}, by which a server that is asked now must have answered.
   */
  long newDeadline() {
    return System.nanoTime() + timeout.toNanos();
  }

  /**
   * Sends a POST if there is a body, and otherwise a GET.
   *
   * @throws IOException with the cause and the remedy, if there is no whole reply by the deadline
   */
  WebReply send(URI server, String path, @Nullable JsonNode body, long deadline)
      throws IOException {
    URI url = server.resolve(path + "?user.name=" + URLEncoder.encode(user, UTF_8));
    HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
    try {
      if (tls != null && connection instanceof HttpsURLConnection) {
        tls.configure(connection);
      }
      connection.setInstanceFollowRedirects(false);
      connection.setConnectTimeout((int) Math.min(millisUntil(deadline), MAX_CONNECT_MILLIS));
      connection.setReadTimeout(millisUntil(deadline));
      connection.setRequestProperty("Accept", "application/json");
      if (body != null) {
        connection.setRequestMethod("POST");
        connection.setRequestProperty("Content-Type", "application/json");
        // For sites that put Hadoop's own filter against CSRF before every path.
        connection.setRequestProperty("X-XSRF-Header", "larder");
        connection.setDoOutput(true);
        try (OutputStream out = connection.getOutputStream()) {
          out.write(JSON.writeValueAsBytes(body));
        }
      }
      int status = connection.getResponseCode();
      return new WebReply(
          status,
          read(status < 400 ? connection.getInputStream() : connection.getErrorStream(), deadline),
          Objects.toString(connection.getHeaderField("Location"), ""),
          Objects.toString(connection.getHeaderField("WWW-Authenticate"), "")
              .startsWith("Negotiate"));
    } catch (IOException e) {
      throw new IOException(explain(e), e);
    } finally {
      connection.disconnect();
    }
  }

  private static JsonNode read(@Nullable InputStream reply, long deadline) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    byte[] piece = new byte[1 << 16];
    try (reply) {
      for (int count; reply != null && (count = reply.read(piece)) >= 0; ) {
        bytes.write(piece, 0, count);
        if (bytes.size() > MAX_REPLY_BYTES) {
          throw new IOException("its reply has more than " + MAX_REPLY_BYTES + " bytes");
        } else if (System.nanoTime() - deadline >= 0) {
          throw new SocketTimeoutException();
        }
      }
    }
    try {
      return JSON.readTree(bytes.toByteArray());
    } catch (IOException notJson) {
      return MissingNode.getInstance();
    }
  }

  private static int millisUntil(long deadline) {
    return (int) Math.max(1, TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime()));
  }

  private String explain(IOException error) {
    if (error instanceof SocketTimeoutException) {
      return "It did not answer in time. Check that it runs, or give a --timeout above %d s"
          .formatted(timeout.toSeconds());
    } else if (error instanceof UnknownHostException) {
      return "Its host's name is not known here. Check the name, or run this inside the cluster";
    } else if (error instanceof SSLException) {
      return "No https connection could be made (%s). Check yarn.http.policy, and the trust store in ssl-client.xml"
          .formatted(error.getMessage());
    }
    return "It cannot be reached (%s). Check that it runs, and that its web port is open to this machine"
        .formatted(error.getMessage());
  }

  @Override
  public void close() {
    if (tls != null) {
      tls.destroy();
    }
  }
}
