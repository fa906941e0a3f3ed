package dev.larder.safety;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.internal.shim.Reflection;
import dev.larder.spark.internal.source.SourceVersion;
import dev.larder.spark.internal.source.UncacheableException;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.azurebfs.AbfsConfiguration;
import org.apache.hadoop.fs.azurebfs.AzureBlobFileSystem;
import org.apache.hadoop.fs.azurebfs.constants.ConfigurationKeys;
import org.apache.hadoop.fs.permission.FsAction;
import org.junit.Test;

/**
 * Files that ABFS or GCS would decrypt with a key of the user's are not cached. The settings' names
 * come from the real connectors, which are never initialised and so dial nothing.
 */
public class CustomerKeysIT {
  private static final String GCS = "com.google.cloud.hadoop.fs.gcs.GoogleHadoopFileSystem";
  private static final String ACCOUNT = "account.dfs.invalid";
  private static final Path IN_ABFS = new Path("abfs://container@" + ACCOUNT + "/data");
  private static final String ABFS_KEY =
      ConfigurationKeys.FS_AZURE_ENCRYPTION_ENCODED_CLIENT_PROVIDED_KEY;

  @Test
  public void abfsWithAKeyForTheAccountIsRefused() throws Exception {
    FileSystem fs = abfs(Map.of(ABFS_KEY + "." + ACCOUNT, "key"));
    assertEquals(
        "key",
        new AbfsConfiguration(fs.getConf(), ACCOUNT).getEncodedClientProvidedEncryptionKey());
    assertRefused(fs, IN_ABFS, ABFS_KEY);
  }

  @Test
  public void abfsWithAProviderOfKeysIsRefused() {
    String provider = ConfigurationKeys.FS_AZURE_ENCRYPTION_CONTEXT_PROVIDER_TYPE;
    assertRefused(abfs(Map.of(provider, "some.Provider")), IN_ABFS, provider);
    assertRefused(abfs(Map.of(provider + "." + ACCOUNT, "some.Provider")), IN_ABFS, provider);
  }

  @Test
  public void theKeyOfAnotherAccountDoesNotCount() throws IOException {
    FileSystem fs = abfs(Map.of(ABFS_KEY + ".other.dfs.invalid", "key"));
    assertEquals(7, SourceVersion.of(fs, IN_ABFS).length());
  }

  @Test
  public void gcsWithAKeyOrItsAlgorithmIsRefused() throws Exception {
    // On the class path, the connector would be loaded by every test that uses a file system.
    URL[] jar = {new File("gcs-connector.jar").toURI().toURL()};
    try (URLClassLoader connector = new URLClassLoader(jar, getClass().getClassLoader())) {
      for (String name : List.of("GCS_ENCRYPTION_KEY", "GCS_ENCRYPTION_ALGORITHM")) {
        Object property = Reflection.constant(connector.loadClass(GCS + "Configuration"), name);
        String setting = (String) Reflection.call(property, "getKey");
        FileSystem fs = (FileSystem) Reflection.create(connector.loadClass(GCS));
        assertRefused(configured(Map.of(setting, "x"), fs), new Path("gs://bucket/data"), setting);
      }
    }
  }

  private static void assertRefused(FileSystem fs, Path path, String setting) {
    String message =
        assertThrows(UncacheableException.class, () -> SourceVersion.of(fs, path)).getMessage();
    assertTrue(message, message.startsWith("it is encrypted, since " + setting));
  }

  private static FileSystem abfs(Map<String, String> settings) {
    return configured(
        settings,
        new AzureBlobFileSystem() {
          @Override
          public FileStatus getFileStatus(Path path) {
            return new FileStatus(7, false, 1, 7, 0, path);
          }

          @Override
          public void access(Path path, FsAction action) {}
        });
  }

  private static FileSystem configured(Map<String, String> settings, FileSystem fs) {
    Configuration conf = new Configuration(false);
    settings.forEach(conf::set);
    fs.setConf(conf);
    return fs;
  }
}
