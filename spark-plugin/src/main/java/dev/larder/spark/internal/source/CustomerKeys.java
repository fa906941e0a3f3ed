package dev.larder.spark.internal.source;

import dev.larder.spark.internal.shim.Reflection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Finds out whether an object store's client encrypts with keys of the user's own. No file's status
 * shows that, so it is read from the client's configuration.
 */
final class CustomerKeys {
  /** The second name is the one that S3A had before Hadoop 3.3.2. */
  private static final List<String> S3A_METHODS =
      List.of("getS3EncryptionAlgorithm", "getServerSideEncryptionAlgorithm");

  /** Each may also be set for one account, as a suffix. The last is the name in Hadoop 3.3. */
  private static final List<String> ABFS_SETTINGS =
      List.of(
          "fs.azure.encryption.encoded.client-provided-key",
          "fs.azure.encryption.context.provider.type",
          "fs.azure.client-provided-encryption-key");

  /** The key may be in a credential provider, but its algorithm must be among the settings. */
  private static final List<String> GCS_SETTINGS =
      List.of("fs.gs.encryption.algorithm", "fs.gs.encryption.key");

  private CustomerKeys() {}

  /** Throws if the file system would use such a key for this path. It makes no request. */
  static void requireNone(FileSystem fs, Path path) throws UncacheableException {
    if (ObjectStores.isS3a(fs)) {
      requirePlainS3(fs);
    } else if (Reflection.isA(fs, "org.apache.hadoop.fs.azurebfs.AzureBlobFileSystem")) {
      String authority = Objects.toString(path.toUri().getAuthority(), "");
      String account = authority.substring(authority.indexOf('@') + 1);
      for (String setting : ABFS_SETTINGS) {
        requireUnset(fs.getConf(), List.of(setting, setting + "." + account));
      }
    } else if ("gs".equals(path.toUri().getScheme())) {
      requireUnset(fs.getConf(), GCS_SETTINGS);
    }
  }

  private static void requirePlainS3(FileSystem fs) throws UncacheableException {
    String method =
        S3A_METHODS.stream()
            .filter(name -> Reflection.has(fs, name))
            .findFirst()
            .map(name -> String.valueOf(Reflection.callNullable(fs, name)))
            .orElse("a method that Larder cannot see");
    if (!Set.of("NONE", "SSE_S3").contains(method)) {
      throw new UncacheableException("it is encrypted, since S3A is set to " + method);
    }
  }

  private static void requireUnset(Configuration conf, List<String> settings)
      throws UncacheableException {
    for (String setting : settings) {
      if (!conf.getTrimmed(setting, "").isEmpty()) {
        throw new UncacheableException("it is encrypted, since " + setting + " is set");
      }
    }
  }
}
