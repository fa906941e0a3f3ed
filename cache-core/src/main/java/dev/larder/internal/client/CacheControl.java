package dev.larder.internal.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.larder.internal.entry.SourcePath;
import dev.larder.internal.protocol.Operation;
import dev.larder.internal.protocol.Protocol;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;

/** Fetches a cache's reports and evicts from it. Unlike reads, these calls throw on failure. */
public final class CacheControl {
  private static final int MAX_REPORT_BYTES = 16 << 20;

  /** Limits a report to about a minute, as each round reads headers for 250 ms. */
  private static final int MAX_ROUNDS = 240;

  private static final ObjectMapper JSON = new ObjectMapper();

  private final Connections connections;
  private final String identity;

  /** What an eviction removed. */
  public static final class Evicted {
    public long entries;
    public long bytes;

    /** False if a pool was being listed or was set aside, and so may hold more. */
    public boolean complete = true;

    private int next;
    private boolean refused;

    /** Adds what another eviction removed. */
    public void add(Evicted other) {
      entries += other.entries;
      bytes += other.bytes;
      complete &= other.complete;
    }

    /** The fields that {@code larder evict} and the NodeManager's route both give. */
    public ObjectNode toJson() {
      return JSON.createObjectNode()
          .put("entries", entries)
          .put("bytes", bytes)
          .put("complete", complete);
    }
  }

  CacheControl(Connections connections, String identity) {
    this.connections = connections;
    this.identity = identity;
  }

  /** The report on pools and users only, which is as cheap as a look-up. */
  public JsonNode summary() throws IOException {
    return fetch(false, true, SourcePath.ANY);
  }

  /** Whether the caller may reach other users' entries. A summary never says so. */
  public boolean isAdministrator() throws IOException {
    return fetch(false, false, SourcePath.ANY).path("administrator").asBoolean();
  }

  /**
   * The whole report, with the tables under a path.
   *
   * @param ownOnly leaves out other users' tables, even for an administrator
   */
  public JsonNode status(SourcePath under, boolean ownOnly) throws IOException {
    Protocol.checkText(under.toString());
    JsonNode report = fetch(true, ownOnly, under);
    for (int i = 1; i < MAX_ROUNDS && report.path("entriesNotExamined").asLong() > 0; i++) {
      report = fetch(true, ownOnly, under);
    }
    return report;
  }

  private JsonNode fetch(boolean full, boolean ownOnly, SourcePath under) throws IOException {
    byte[] json =
        call(
            server -> {
              ByteBuffer request = server.request(Operation.STATUS);
              Protocol.putFlag(request, full);
              Protocol.putFlag(request, ownOnly);
              Protocol.putText(request, under.toString());
              ByteBuffer first = server.send(null);
              int length = first.getInt();
              if (length < 0 || length > MAX_REPORT_BYTES) {
                throw new IOException("A report has the impossible length " + length);
              }
              ByteBuffer report = ByteBuffer.allocate(length).put(first);
              while (report.hasRemaining()) {
                server.request(Operation.MORE).putInt(report.position());
                ByteBuffer piece = server.send(null);
                if (!piece.hasRemaining()) {
                  throw new IOException("Too many reports are being fetched at once");
                }
                report.put(piece);
              }
              return report.array();
            });
    return JSON.readTree(json);
  }

  /** Removes the caller's own entries under a path. */
  public Evicted evictOwn(SourcePath under) throws IOException {
    return evict(false, "", under);
  }

  /** Removes one user's entries under a path. Only an administrator may name another user. */
  public Evicted evictOf(String user, SourcePath under) throws IOException {
    return evict(false, user, under);
  }

  /** Removes every user's entries under a path. Only an administrator may do so. */
  public Evicted evictAll(SourcePath under) throws IOException {
    return evict(true, "", under);
  }

  private Evicted evict(boolean everyUser, String user, SourcePath under) throws IOException {
    Protocol.checkText(user);
    Protocol.checkText(under.toString());
    Evicted evicted = new Evicted();
    do {
      call(
          server -> {
            ByteBuffer request = server.request(Operation.EVICT).putInt(evicted.next);
            Protocol.putFlag(request, everyUser);
            Protocol.putText(request, user);
            Protocol.putText(request, under.toString());
            ByteBuffer reply = server.send(null);
            evicted.refused = !Protocol.getFlag(reply);
            if (!evicted.refused) {
              evicted.complete &= Protocol.getFlag(reply);
              evicted.next = reply.getInt();
              evicted.entries += reply.getLong();
              evicted.bytes += reply.getLong();
            }
            return true;
          });
      if (evicted.refused) {
        throw new IOException(
            "Only root and the service's own user, outside any container, may evict the entries"
                + " of other users. Use sudo, or leave out the user to evict your own");
      }
    } while (evicted.next != 0);
    return evicted;
  }

  private <T> T call(Connections.Exchange<T> exchange) throws IOException {
    Optional<T> result =
        connections.call(server -> Optional.of(exchange.run(server)), Optional.empty());
    return result.orElseThrow(
        () -> new IOException("The cache at " + identity + " does not answer"));
  }
}
