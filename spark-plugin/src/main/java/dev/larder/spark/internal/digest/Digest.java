package dev.larder.spark.internal.digest;

import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.Sha256;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;

/**
 * A SHA-256. As a key it takes the same 48 bytes whatever it stands for, and keeps nothing alive.
 */
public record Digest(long first, long second, long third, long fourth) implements Serializable {
  /** The digest of a list of texts. Each is preceded by its length, so no two lists are alike. */
  public static Digest of(List<String> texts) {
    MessageDigest hash = Sha256.newDigest();
    for (String text : texts) {
      hash.update((text.length() + ":" + text).getBytes(StandardCharsets.UTF_8));
    }
    return from(hash);
  }

  /** The digest of the keys of some entries. */
  public static Digest ofKeys(List<EntryKey> keys) {
    return of(
        keys.stream()
            .flatMap(
                key ->
                    Stream.of(
                        key.kind().name(),
                        key.source(),
                        new String(key.detail(), StandardCharsets.ISO_8859_1)))
            .toList());
  }

  /** The digest of an object's serialized form, for values whose text does not tell them apart. */
  public static Digest ofSerialized(Object value) {
    MessageDigest hash = Sha256.newDigest();
    try (ObjectOutputStream out =
        new ObjectOutputStream(new DigestOutputStream(OutputStream.nullOutputStream(), hash))) {
      out.writeObject(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return from(hash);
  }

  /** One text's digest in Base64. Stored keys hold it, so it must not change. */
  public static String text(String text) {
    byte[] hash = Sha256.newDigest().digest(text.getBytes(StandardCharsets.UTF_8));
    return Base64.getEncoder().withoutPadding().encodeToString(hash);
  }

  /** This digest in Base64. Stored keys hold it, so it must not change. */
  public String text() {
    ByteBuffer bytes = ByteBuffer.allocate(4 * Long.BYTES);
    bytes.putLong(first).putLong(second).putLong(third).putLong(fourth);
    return Base64.getEncoder().withoutPadding().encodeToString(bytes.array());
  }

  private static Digest from(MessageDigest hash) {
    ByteBuffer bytes = ByteBuffer.wrap(hash.digest());
    return new Digest(bytes.getLong(), bytes.getLong(), bytes.getLong(), bytes.getLong());
  }
}
