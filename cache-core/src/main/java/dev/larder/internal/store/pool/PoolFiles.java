package dev.larder.internal.store.pool;

import dev.larder.internal.posix.Descriptor;
import dev.larder.internal.posix.NativeBuffer;
import dev.larder.internal.posix.PosixException;
import dev.larder.internal.store.config.Owner;
import dev.larder.internal.store.ledger.Entry;
import dev.larder.internal.store.ledger.EntryName;
import dev.larder.internal.store.policy.Application;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The files of one pool: {@code entries/<owner>/[<application>/]<id>} and {@code
 * fills/<token>.fill}. Files with other names are left alone.
 */
final class PoolFiles {
  private static final String LAYOUT = "store-v1";
  private static final Pattern FILL_NAME = Pattern.compile("([0-9a-f]{1,16})\\.fill");
  private static final int PROBE_ATTEMPTS = 10;
  private static final int RETRY_ATTEMPTS = 3;

  private final Path root;
  private final Path entries;
  private final Path fills;

  PoolFiles(Path poolFolder) {
    root = poolFolder.resolve(LAYOUT);
    entries = root.resolve("entries");
    fills = root.resolve("fills");
  }

  interface FileCall {
    void run() throws IOException;
  }

  /** Tries a call a few times, since setting a pool aside for a passing fault loses its hits. */
  static void retry(FileCall call) throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        call.run();
        return;
      } catch (IOException e) {
        if (attempt == RETRY_ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  void createFolders() throws IOException {
    OwnedFolder.ensure(root, OwnedFolder.PRIVATE);
    OwnedFolder.ensure(entries, OwnedFolder.PRIVATE);
    OwnedFolder.ensure(fills, OwnedFolder.PRIVATE);
  }

  boolean foldersExist() {
    return Files.isDirectory(entries) && Files.isDirectory(fills);
  }

  Path entries() {
    return entries;
  }

  Path entry(EntryName name, @Nullable Application application) {
    return folderOf(name.owner(), application).resolve(name.id().toString());
  }

  Path fill(long token) {
    return fills.resolve(Long.toHexString(token) + ".fill");
  }

  boolean isFill(Path file) {
    return fills.equals(file.getParent())
        && FILL_NAME.matcher(String.valueOf(file.getFileName())).matches();
  }

  /** Renames a fill's file to its entry's. Checksums catch a torn entry, so there is no fsync. */
  void publish(long token, EntryName name, @Nullable Application application) throws IOException {
    Path entry = entry(name, application);
    try {
      Files.move(fill(token), entry, StandardCopyOption.ATOMIC_MOVE);
    } catch (NoSuchFileException e) {
      OwnedFolder.ensure(folderOf(name.owner(), null), OwnedFolder.PRIVATE);
      OwnedFolder.ensure(folderOf(name.owner(), application), OwnedFolder.PRIVATE);
      Files.move(fill(token), entry, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  void delete(Entry entry) throws IOException {
    Files.deleteIfExists(entry(entry.name, entry.application));
    if (entry.application != null) {
      deleteFolderIfEmpty(entry.application);
    }
  }

  void deleteFolderIfEmpty(Application application) {
    folderOf(application.owner, application).toFile().delete();
  }

  List<Long> listFills() throws IOException {
    List<Long> tokens = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(fills)) {
      for (Path file : files) {
        Matcher name = FILL_NAME.matcher(String.valueOf(file.getFileName()));
        if (name.matches()) {
          tokens.add(Long.parseUnsignedLong(name.group(1), 16));
        }
      }
    }
    return tokens;
  }

  /** Probes whether {@link Descriptor#hasWriter} is reliable on this file system. */
  boolean canDetectWriters() throws IOException {
    for (int attempt = 0; attempt < PROBE_ATTEMPTS; attempt++) {
      if (probe()) {
        return true;
      }
      // A child process that is being started has a copy of our descriptors for a moment.
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
    }
    return false;
  }

  /**
   * Writes and deletes a small file. A full file system passes.
   *
   * @return false if the file seemed to have a writer after it was closed
   */
  boolean probe() throws IOException {
    Path file = fills.resolve("probe.fill");
    Files.deleteIfExists(file);
    try (NativeBuffer buffer = new NativeBuffer(1)) {
      buffer.bytes().put(0, (byte) 0);
      try (Descriptor writer = Descriptor.createNew(file)) {
        writer.writeFully(buffer, 1, 0);
      }
      try (Descriptor reader = Descriptor.openReadOnly(file)) {
        return !reader.hasWriter();
      }
    } catch (PosixException e) {
      if (!e.isShortage()) {
        throw e;
      }
      return true;
    } finally {
      Files.deleteIfExists(file);
    }
  }

  private Path folderOf(Owner owner, @Nullable Application application) {
    Path folder = entries.resolve(owner.folderName());
    return application == null ? folder : folder.resolve(application.folderName);
  }
}
