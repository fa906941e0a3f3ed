package dev.larder.internal.cli.operator;

import dev.larder.internal.cli.terminal.Failures;
import dev.larder.internal.cli.terminal.UsageError;
import dev.larder.internal.host.CacheFolder;
import dev.larder.internal.posix.DiskSpace;
import dev.larder.internal.settings.ByteSize;
import dev.larder.internal.settings.Setting;
import dev.larder.internal.settings.SettingValues;
import dev.larder.internal.settings.ValueType;
import dev.larder.yarn.internal.ServiceSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;

/**
 * Finds, before {@code larder serve} starts, the mistakes that a restart would not mend. Each is a
 * {@link UsageError}. A NodeManager runs on without a pool whose setting is wrong, but a person who
 * starts this command is better told at once.
 */
record ServeChecks(Configuration conf, Consumer<String> warnings) {
  /** A number of bytes below this was meant in another unit. */
  private static final long LEAST_BARE_SIZE = 1 << 20;

  /**
   * Checks the value of every setting.
   *
   * @param sizeOption whether the main pool's size was given as {@code --size}
   */
  void checkSettings(boolean sizeOption) {
    ServiceSettings all = new ServiceSettings(conf);
    if (!all.typingMistakes().isEmpty()) {
      throw new UsageError(String.join(" ", all.typingMistakes()));
    }
    for (Setting<?> setting : ServiceSettings.group().all()) {
      boolean isOption = sizeOption && setting.equals(ServiceSettings.SIZE);
      check(setting.key(), isOption ? "--size" : setting.key(), setting.type());
    }
    String ofUser = ServiceSettings.QUOTA.key() + ".";
    for (String user : conf.getPropsWithPrefix(ofUser).keySet()) {
      check(ofUser + user, ofUser + user, ServiceSettings.QUOTA.type());
    }
  }

  private void check(String key, String shownAs, ValueType<?> type) {
    Object value;
    try {
      value = SettingValues.ofHadoop(conf::get).find(key, type).orElse(null);
    } catch (IllegalArgumentException e) {
      throw new UsageError(String.valueOf(e.getMessage()).replace(key, shownAs));
    }
    String text = conf.getTrimmed(key, "").replaceFirst("\\s*#.*", "");
    boolean isSize = type.equals(ValueType.SIZE) || type.equals(ValueType.SIZE_OR_UNLIMITED);
    if (isSize && text.matches("[\\d.]+") && value instanceof Long bytes && bytes > 0) {
      String meaning =
          "%s is '%s', which has no unit and so means %s."
              .formatted(shownAs, text, ByteSize.format(bytes));
      if (bytes < LEAST_BARE_SIZE) {
        throw new UsageError("%s Add k, m, g or t, as in %sg.".formatted(meaning, text));
      }
      warnings.accept(meaning);
    }
  }

  /** Makes the service's folder, or checks the one that is there. */
  void checkFolder(Path dir) throws IOException {
    CacheFolder folder = CacheFolder.ofService(dir);
    try {
      folder.prepare();
      if (!Files.isWritable(folder.path())) {
        throw new IOException("it cannot be written to. Give another folder with --dir");
      }
    } catch (IOException e) {
      throw new UsageError("cannot keep the cache in %s: %s.".formatted(dir, Failures.explain(e)));
    }
    long size = SettingValues.ofHadoop(conf::get).find(ServiceSettings.SIZE).orElse(0L);
    long room = DiskSpace.of(folder.path()).totalBytes();
    if (size > room) {
      warnings.accept(
          "the size is %s, but the file system of %s has %s in all. The cache will stop at its reserve."
              .formatted(ByteSize.format(size), dir, ByteSize.format(room)));
    }
  }
}
