package dev.larder.internal.host;

import static dev.larder.internal.host.Fixtures.key;
import static dev.larder.internal.host.Fixtures.keys;
import static dev.larder.internal.host.Fixtures.payload;

import dev.larder.internal.client.Claim;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryHeader;
import dev.larder.internal.entry.EntryId;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryReader;
import dev.larder.internal.posix.MessageBuffer;
import dev.larder.internal.posix.UnixSocket;
import dev.larder.internal.protocol.Operation;
import dev.larder.internal.protocol.Protocol;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** A client in a process of its own, which plays the scene that its first argument names. */
public final class ClientProcess {
  private ClientProcess() {}

  public static void main(String[] args) throws Exception {
    String metadata = args.length > 2 ? args[2] : null;
    String application = args[0].equals("host-transiently") ? "app" : null;
    try (NodeCache cache =
        NodeCaches.connect(
            metadata,
            null,
            EmbeddedLayout.plain(Path.of(args[1]), OptionalLong.of(8 << 20)),
            application)) {
      switch (args[0]) {
        case "hang-in-fill":
          Fixtures.claim(cache, key(1), 10).writer().append(new byte[100_000], 0, 100_000);
          System.out.println("filling");
          System.in.read();
          break;
        case "host-transiently":
          System.out.println("put " + cache.put(key(1), payload(1, 10)));
          System.in.read();
          break;
        case "misbehave":
          misbehave(cache, CacheFolder.ofService(Path.of(args[1])).socket());
          break;
        case "run-out-of-descriptors":
          runOutOfDescriptors(cache);
          break;
        default:
          boolean hit = Fixtures.get(cache, key(1)) != null;
          System.out.println("hit " + hit + ", put " + cache.put(key(1), payload(2, 10)));
      }
    }
  }

  /** Leaves replies unread on as many connections as it gets, and keeps asking for more. */
  private static void misbehave(NodeCache cache, Path socket) throws IOException {
    cache.put(key(1), payload(1, 10));
    List<UnixSocket> held = new ArrayList<>();
    try (MessageBuffer message = new MessageBuffer(Protocol.MAX_MESSAGE_BYTES)) {
      for (int attempt = 1; System.in.available() == 0; attempt++) {
        UnixSocket connection = UnixSocket.connect(socket);
        if (askWithoutReading(connection, message)) {
          held.add(connection);
        } else {
          connection.close();
        }
        if (attempt == 3000) {
          System.out.println("holds some " + (held.size() > 10 && held.size() < 1000));
        }
      }
    }
  }

  private static boolean askWithoutReading(UnixSocket connection, MessageBuffer message) {
    try {
      ByteBuffer request = message.body().clear();
      Operation.HELLO.writeTo(request);
      request.putInt(Protocol.MAGIC).putInt(1).putInt(1);
      connection.send(message, List.of());
      connection.awaitMessage(20_000);
      connection.receive(message, null);
      Operation.OPEN.writeTo(request.clear());
      request.put((byte) 1).putShort((short) Protocol.MAX_BATCH);
      EntryId id = EntryHeader.of(key(1)).id();
      for (int i = 0; i < Protocol.MAX_BATCH; i++) {
        id.writeTo(request);
      }
      connection.send(message, List.of());
      connection.awaitMessage(20_000);
      return true;
    } catch (IOException turnedAway) {
      return false;
    }
  }

  private static void runOutOfDescriptors(NodeCache cache) throws Exception {
    List<EntryKey> cached = keys(20);
    List<EntryKey> absent = keys(40).subList(20, 40);
    for (EntryKey key : cached) {
      cache.put(key, payload(1, 10));
    }
    long hitsBefore = hits(cache, cached);
    List<FileInputStream> hoard = new ArrayList<>();
    hoardAll(hoard);
    for (int i = 0; i < 10; i++) {
      hoard.remove(0).close();
    }
    long hitsWhenShort = hits(cache, cached);
    boolean refused = cache.claim(absent, new long[20]).stream().allMatch(Claim.REFUSED::equals);
    int left = hoardAll(hoard);
    for (FileInputStream file : hoard) {
      file.close();
    }
    System.out.printf(
        "hits %d then %d then %d, refused %b, left %b, put %b%n",
        hitsBefore,
        hitsWhenShort,
        hits(cache, cached),
        refused,
        left >= 8,
        cache.put(absent.get(0), payload(1, 10)) && cache.put(absent.get(19), payload(1, 10)));
  }

  private static int hoardAll(List<FileInputStream> hoard) {
    for (int count = 0; ; count++) {
      try {
        hoard.add(new FileInputStream("/dev/null"));
      } catch (IOException e) {
        return count;
      }
    }
  }

  private static long hits(NodeCache cache, List<EntryKey> keys) throws IOException {
    long hits = 0;
    for (EntryReader reader : cache.open(keys)) {
      hits += Fixtures.drain(reader) == null ? 0 : 1;
    }
    return hits;
  }
}
