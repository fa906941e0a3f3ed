package dev.larder.internal.store.pool;

import dev.larder.internal.entry.EntryId;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;

/** Applies a time to live to a pool that is not open, by its files' times alone. */
public final class IdleFiles {
  private IdleFiles() {}

  /** Deletes the entries and fills that were last used before a time. It follows no link. */
  public static void delete(Path poolFolder, Instant usedBefore) throws IOException {
    PoolFiles files = new PoolFiles(poolFolder);
    Files.walkFileTree(
        poolFolder,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes)
              throws IOException {
            boolean isEntry =
                file.startsWith(files.entries())
                    && EntryId.parse(String.valueOf(file.getFileName())) != null;
            if ((isEntry || files.isFill(file))
                && attributes.isRegularFile()
                && attributes.lastModifiedTime().toInstant().isBefore(usedBefore)) {
              Files.deleteIfExists(file);
            }
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path file, IOException goneMeanwhile) {
            return FileVisitResult.CONTINUE;
          }
        });
  }
}
