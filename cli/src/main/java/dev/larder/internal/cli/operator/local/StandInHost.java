package dev.larder.internal.cli.operator.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.host.CacheFinder;
import dev.larder.internal.host.CacheFolder;
import dev.larder.internal.status.Accounts;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * A process that hosts another user's idle cache for root, as that user. Root itself never opens or
 * deletes a file in that folder: its owner could make any of them a link to somewhere else, and a
 * lock or a socket that root had made would shut the owner out.
 */
public final class StandInHost implements AutoCloseable {
  private static final String READY = "hosting";
  private static final long START_SECONDS = 60;
  private static final long STOP_SECONDS = 10;
  private static final int MAX_OUTPUT_CHARS = 2000;

  /** The kernel's group for an id that means nothing. */
  private static final long NO_GROUP = 65534;

  /** A class from each jar that a host needs. */
  private static final List<String> NEEDED =
      List.of(
          StandInHost.class.getName(),
          "dev.larder.internal.host.CacheFinder",
          "dev.larder.internal.posix.Posix",
          "com.sun.jna.Native",
          "com.fasterxml.jackson.annotation.JsonValue",
          "com.fasterxml.jackson.core.JsonParser",
          "com.fasterxml.jackson.databind.JsonNode",
          "org.slf4j.Logger");

  private final Path copies;
  private final Process process;

  private StandInHost(Path copies, Process process) {
    this.copies = copies;
    this.process = process;
  }

  /** Hosts the calling user's cache in the given folder, until standard input closes. */
  public static void main(String[] args) {
    try (NodeCache cache = CacheFinder.open(CacheFolder.ofUser(Path.of(args[0])))) {
      cache.control().summary();
      System.out.println(READY);
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      System.out.println(e.getClass() == IOException.class ? e.getMessage() : e);
    }
  }

  /** Returns once the user's cache in a parent folder answers. */
  static StandInHost start(Path parent, long userId) throws IOException {
    // The user may be unable to read Larder's jars where they are, as in root's home.
    Path copies = Files.createTempDirectory("larder-jars-");
    StandInHost host = null;
    try {
      ProcessBuilder command =
          new ProcessBuilder(command(parent, userId, copyJars(copies)))
              .directory(new File("/"))
              .redirectErrorStream(true);
      // The user can read the process's environment, and root's may hold secrets.
      command.environment().keySet().retainAll(Set.of("PATH", "LANG", "LC_ALL", "LC_CTYPE"));
      host = new StandInHost(copies, command.start());
      host.awaitReady();
      return host;
    } catch (IOException e) {
      if (host == null) {
        delete(copies);
      } else {
        host.close();
      }
      throw new IOException(
          "it is idle, and could not be opened as uid %d (%s). That needs setpriv and setsid from util-linux, and a Java that the user may run. Or run this command as that user"
              .formatted(userId, e.getMessage()),
          e);
    }
  }

  private static List<String> command(Path parent, long userId, String classPath) {
    Accounts.Account account = Accounts.find(Long.toString(userId)).orElse(null);
    return List.of(
        // A session of its own keeps the user away from root's terminal.
        "setsid",
        "setpriv",
        "--reuid=" + userId,
        "--regid=" + (account == null ? NO_GROUP : account.groupId),
        account == null ? "--clear-groups" : "--init-groups",
        "--no-new-privs",
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-XX:TieredStopAtLevel=1",
        "-XX:+UseSerialGC",
        "-XX:-UsePerfData",
        "-Djna.tmpdir=" + System.getProperty("jna.tmpdir", System.getProperty("java.io.tmpdir")),
        "-cp",
        classPath,
        StandInHost.class.getName(),
        parent.toString());
  }

  private void awaitReady() throws IOException {
    CompletableFuture<Void> ready = new CompletableFuture<>();
    CompletableFuture.delayedExecutor(START_SECONDS, TimeUnit.SECONDS)
        .execute(
            () -> {
              if (!ready.isDone()) {
                process.destroyForcibly();
              }
            });
    BufferedReader output = process.inputReader(UTF_8);
    StringBuilder said = new StringBuilder();
    for (int next; said.length() < MAX_OUTPUT_CHARS && (next = output.read()) >= 0; ) {
      if (said.append((char) next).toString().endsWith(READY + "\n")) {
        ready.complete(null);
        return;
      }
    }
    throw new IOException(
        said.toString().replaceAll("(?m)^SLF4J.*", "").replaceAll("\\s+", " ").strip());
  }

  /**
   * Copies the needed jars or folders of classes for everyone to read, and gives their class path.
   */
  private static String copyJars(Path copies) throws IOException {
    Set<Path> sources = new LinkedHashSet<>();
    try {
      for (String name : NEEDED) {
        Class<?> type = Class.forName(name, false, StandInHost.class.getClassLoader());
        sources.add(Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()));
      }
    } catch (ClassNotFoundException | URISyntaxException e) {
      throw new IOException("one of Larder's jars was not found: " + e, e);
    }
    List<String> classPath = new ArrayList<>();
    for (Path source : sources) {
      Path real = source.toRealPath();
      Path target = copies.resolve(Integer.toString(classPath.size()));
      try (Stream<Path> files = Files.walk(real)) {
        for (Path file : files.toList()) {
          shareWithAll(Files.copy(file, target.resolve(real.relativize(file))));
        }
      }
      classPath.add(target.toString());
    }
    shareWithAll(copies);
    return String.join(File.pathSeparator, classPath);
  }

  private static void shareWithAll(Path path) throws IOException {
    Files.setPosixFilePermissions(
        path, PosixFilePermissions.fromString(Files.isDirectory(path) ? "rwxr-xr-x" : "rw-r--r--"));
  }

  private static void delete(Path copies) throws IOException {
    try (Stream<Path> files = Files.walk(copies)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  @Override
  public void close() throws IOException {
    try {
      process.getOutputStream().close();
      process.waitFor(STOP_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      process.destroyForcibly();
      delete(copies);
    }
  }
}
