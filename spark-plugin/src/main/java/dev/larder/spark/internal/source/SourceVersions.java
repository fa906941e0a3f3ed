package dev.larder.spark.internal.source;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.viewfs.ViewFileSystem;
import org.apache.spark.util.ThreadUtils;

/** Asks the source for the versions of many files: by folder where that saves requests. */
public final class SourceVersions {
  private static final int THREADS = 16;

  /** With fewer wanted files in a remote folder, listing it may cost more than asking for each. */
  private static final int WORTH_A_LISTING = 8;

  private static final int FILES_IN_A_BATCH = 512;

  private SourceVersions() {}

  /**
   * Returns the files' versions. Leaves out each file that is missing, unreadable, encrypted or
   * being written.
   */
  public static Map<Path, SourceVersion> of(Collection<Path> files, Configuration conf)
      throws IOException {
    Map<Path, SourceVersion> versions = new ConcurrentHashMap<>();
    List<Runnable> work = new ArrayList<>();
    for (List<Path> siblings :
        files.stream().collect(Collectors.groupingBy(Path::getParent)).values()) {
      FileSystem fs = siblings.get(0).getFileSystem(conf);
      boolean local = "file".equals(fs.getUri().getScheme());
      if (!local && siblings.size() >= WORTH_A_LISTING && !(fs instanceof ViewFileSystem)) {
        work.add(() -> list(fs, siblings, versions));
        continue;
      }
      int step = local ? FILES_IN_A_BATCH : 1;
      for (int i = 0; i < siblings.size(); i += step) {
        List<Path> batch = siblings.subList(i, Math.min(siblings.size(), i + step));
        work.add(() -> batch.forEach(file -> ask(fs, file, versions)));
      }
    }
    runAll(work);
    return versions;
  }

  private static void ask(FileSystem fs, Path file, Map<Path, SourceVersion> into) {
    try {
      into.put(file, SourceVersion.of(fs, file));
    } catch (Throwable e) {
      into.remove(file);
    }
  }

  /**
   * Lists a folder. Access is checked for only one of the files that have the same owner, group and
   * mode.
   */
  private static void list(FileSystem fs, List<Path> siblings, Map<Path, SourceVersion> into) {
    Map<String, Path> wanted = new HashMap<>();
    siblings.forEach(file -> wanted.put(file.getName(), file));
    Set<List<Object>> readable = new HashSet<>();
    try {
      CustomerKeys.requireNone(fs, siblings.get(0));
      for (FileStatus status : fs.listStatus(siblings.get(0).getParent())) {
        Path file = wanted.get(status.getPath().getName());
        if (file != null) {
          List<Object> rights =
              List.of(status.getOwner(), status.getGroup(), status.getPermission());
          boolean known = !status.hasAcl() && !readable.add(rights);
          SourceStatus listed = SourceStatus.of(fs, file, status);
          into.put(file, known ? listed.version() : listed.versionIfReadable());
        }
      }
    } catch (Throwable e) {
      siblings.forEach(file -> ask(fs, file, into));
    }
  }

  private static void runAll(List<Runnable> work) throws IOException {
    if (work.size() <= 1) {
      work.forEach(Runnable::run);
      return;
    }
    ExecutorService threads =
        ThreadUtils.newDaemonFixedThreadPool(Math.min(THREADS, work.size()), "larder-versions");
    try {
      for (Future<Object> done :
          threads.invokeAll(work.stream().map(Executors::callable).toList())) {
        done.get();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while looking at a table's files");
    } catch (ExecutionException e) {
      throw new IOException(e.getCause());
    } finally {
      threads.shutdownNow();
    }
  }
}
