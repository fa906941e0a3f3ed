package dev.larder.internal.cli.operator.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.larder.internal.cli.terminal.Failures;
import dev.larder.internal.host.CacheFinder;
import dev.larder.internal.host.CacheFolder;
import dev.larder.internal.posix.Posix;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The caches in or at some folders that the caller can reach: services first, then its own. */
public final class LocalCaches {
  /** Folders, with colons between them, to search instead of the usual ones. It is for tests. */
  public static final String PLACES_PROPERTY = "larder.places";

  private static final Pattern NAME = Pattern.compile("larder-(?:service|(0|[1-9]\\d{0,9}))");
  private static final Pattern SOCKET =
      Pattern.compile("(?m)^(?:\\S+ +){7}(/.*/" + NAME + ")/socket$");

  private final List<LocalCache> found = new ArrayList<>();
  private final List<String> passedOver = new ArrayList<>();
  private final List<Path> ofOthers = new ArrayList<>();
  private final Set<Path> seen = new HashSet<>();

  private LocalCaches() {}

  /** Searches folders that hold caches, or that are caches. */
  public static LocalCaches in(List<Path> folders) throws IOException {
    Posix.requireAvailable();
    LocalCaches caches = new LocalCaches();
    folders.forEach(folder -> caches.search(folder.toAbsolutePath().normalize()));
    caches.found.sort(
        Comparator.comparing((LocalCache cache) -> !cache.isOfService())
            .thenComparing(cache -> !cache.isOfService() && cache.ownerId() != Posix.userId()));
    return caches;
  }

  /** Where caches lie when nobody has chosen a folder, and wherever one is being served now. */
  public static List<Path> usualPlaces() {
    String chosen = System.getProperty(PLACES_PROPERTY);
    if (chosen != null) {
      return Stream.of(chosen.split(":", -1)).map(Path::of).toList();
    }
    return Stream.concat(CacheFinder.usualParents().stream(), beingServed().stream()).toList();
  }

  /** The folders of the caches whose sockets the kernel lists. */
  static Set<Path> beingServed() {
    Set<Path> folders = new LinkedHashSet<>();
    try {
      Matcher sockets =
          SOCKET.matcher(new String(Files.readAllBytes(Path.of("/proc/net/unix")), UTF_8));
      while (sockets.find()) {
        folders.add(Path.of(sockets.group(1)));
      }
      return folders;
    } catch (IOException | InvalidPathException hiddenOrUnreadable) {
      return folders;
    }
  }

  public List<LocalCache> found() {
    return found;
  }

  /** What looked like a cache and was not opened, each with its reason. */
  public List<String> passedOver() {
    return passedOver;
  }

  /** The caches of other users, which only root can open. */
  public List<Path> ofOthers() {
    return ofOthers;
  }

  private void search(Path folder) {
    if (NAME.matcher(String.valueOf(folder.getFileName())).matches()
        && namedLikeCachesIn(folder).isEmpty()) {
      examine(folder);
    } else {
      namedLikeCachesIn(folder).forEach(this::examine);
      if (Files.isDirectory(folder) && !Files.isExecutable(folder)) {
        passedOver.add(folder + " is closed to you. Use sudo");
      }
    }
  }

  private static Set<Path> namedLikeCachesIn(Path folder) {
    Set<Path> paths = new TreeSet<>();
    try (DirectoryStream<Path> all = Files.newDirectoryStream(folder, "larder-*")) {
      all.forEach(paths::add);
    } catch (IOException notListed) {
      // A folder may let the caller pass through it, but not list it.
      Stream.of(CacheFolder.ofService(folder).path(), CacheFolder.ofUser(folder).path())
          .filter(path -> Files.exists(path, NOFOLLOW_LINKS))
          .forEach(paths::add);
    }
    paths.removeIf(path -> !NAME.matcher(String.valueOf(path.getFileName())).matches());
    return paths;
  }

  private void examine(Path folder) {
    try {
      if (!Files.exists(folder, NOFOLLOW_LINKS)
          || !seen.add(folder.resolveSibling(".").toRealPath().resolve(folder.getFileName()))) {
        return;
      }
      String suffix = String.valueOf(folder.getFileName()).substring("larder-".length());
      boolean isOfService = suffix.equals("service");
      long owner =
          Integer.toUnsignedLong((int) Files.getAttribute(folder, "unix:uid", NOFOLLOW_LINKS));
      if (isOfService && Files.isDirectory(folder)) {
        found.add(new LocalCache(folder, true, owner));
      } else if (!Files.isDirectory(folder, NOFOLLOW_LINKS)) {
        passedOver.add(folder + " is a link or a file, which Larder never uses. Remove it");
      } else if (!suffix.equals(Long.toString(owner))) {
        passedOver.add(
            folder + " belongs to uid " + owner + ", so Larder never uses it. Remove it");
      } else if (owner == Posix.userId() || Posix.userId() == 0) {
        found.add(new LocalCache(folder, false, owner));
      } else {
        ofOthers.add(folder);
      }
    } catch (AccessDeniedException e) {
      ofOthers.add(folder);
    } catch (IOException e) {
      passedOver.add(Failures.explain(e));
    }
  }
}
