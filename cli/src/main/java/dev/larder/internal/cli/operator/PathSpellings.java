package dev.larder.internal.cli.operator;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.cli.terminal.UsageError;
import dev.larder.internal.entry.SourcePath;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns a path as a person types it into every spelling under which Spark may have read the same
 * files. Nothing is asked of a remote file system, so the files need not exist any more.
 *
 * @param workingFolder what a relative path starts from on this machine
 * @param home what {@code ~} stands for
 * @param hadoopHome what a relative path starts from on Hadoop's default file system, or empty
 */
record PathSpellings(Path workingFolder, Path home, String hadoopHome) {
  private static final Pattern WITH_SCHEME =
      Pattern.compile("([A-Za-z][A-Za-z0-9+.-]*):(?://([^/]*))?(.*)", Pattern.DOTALL);

  /** Schemes that reach the same objects, through different clients or with and without TLS. */
  private static final List<List<String>> SAME_STORES =
      List.of(List.of("s3", "s3a", "s3n"), List.of("abfs", "abfss"), List.of("wasb", "wasbs"));

  private static final String NAME_NODE_PORT = ":8020";

  /** The spellings of all of some paths. With no path, everything is meant. */
  List<SourcePath> ofAll(List<String> typed) {
    Set<SourcePath> all = new LinkedHashSet<>();
    for (String text : typed) {
      if (text.isBlank()) {
        throw new UsageError(
            "'%s' is not an absolute path, a relative one or a URI. Give one, such as hdfs://namenode/warehouse/t."
                .formatted(text));
      }
      // A folder's name may hold spaces and percent signs, so the text also counts as it is.
      for (String reading : List.of(text, text.strip(), unescaped(text.strip()))) {
        spell(reading).forEach(spelling -> all.add(SourcePath.parse(spelling)));
      }
    }
    return typed.isEmpty() ? List.of(SourcePath.ANY) : List.copyOf(all);
  }

  /** Whether a path has a wildcard other than a last {@code /*}, which means its folder. */
  static boolean hasWildcard(String text) {
    return withoutLastWildcard(text).matches("(?s).*([*?]|\\{.*,.*}).*");
  }

  private static String withoutLastWildcard(String text) {
    // "/*" is left alone: it is what "$UNSET/*" becomes, and its folder would be everything.
    return text.replaceFirst("(?<=[^/:*])(/+\\*{1,2})+/*$", "");
  }

  private List<String> spell(String typed) {
    String text = withoutLastWildcard(typed);
    Matcher uri = WITH_SCHEME.matcher(text);
    if (uri.matches()) {
      String path = uri.group(3);
      if (uri.group(2) == null ? !path.startsWith("/") : (uri.group(2) + path).isEmpty()) {
        throw new UsageError(
            "'%s' is not a URI. Write it as %s://HOST/PATH, or as a path that starts with / or ./"
                .formatted(typed, uri.group(1)));
      }
      return ofUri(uri.group(1).toLowerCase(Locale.ROOT), Objects.toString(uri.group(2), ""), path);
    } else if (text.equals("~") || text.startsWith("~/")) {
      return ofLocal(home + text.substring(1));
    }
    List<String> all = new ArrayList<>();
    if (text.startsWith("/")) {
      // With no scheme, it matches the path on any file system.
      all.add(normal(text));
      all.addAll(behindLinks(text));
    } else {
      all.addAll(ofLocal(workingFolder + "/" + text));
      if (!hadoopHome.isEmpty()) {
        all.addAll(spell(hadoopHome + "/" + text));
      }
    }
    return all;
  }

  private static List<String> ofUri(String scheme, String authority, String path) {
    if (scheme.equals("file")) {
      // In file://data/t, a slash is missing: Hadoop has no local files of another host.
      boolean isHere = authority.isEmpty() || authority.equalsIgnoreCase("localhost");
      return ofLocal(isHere ? path : "/" + authority + path);
    }
    List<String> authorities = new ArrayList<>(List.of(authority));
    if (scheme.equals("hdfs") && authority.endsWith(NAME_NODE_PORT)) {
      authorities.add(authority.substring(0, authority.length() - NAME_NODE_PORT.length()));
    } else if (scheme.equals("hdfs") && !authority.isEmpty() && !authority.matches(".*:\\d+")) {
      authorities.add(authority + NAME_NODE_PORT);
    }
    List<String> all = new ArrayList<>();
    for (String same :
        SAME_STORES.stream()
            .filter(set -> set.contains(scheme))
            .findAny()
            .orElse(List.of(scheme))) {
      authorities.forEach(host -> all.add(same + "://" + host + normal(path)));
    }
    return all;
  }

  private static List<String> ofLocal(String path) {
    List<String> all = new ArrayList<>(List.of("file:" + normal(path)));
    all.addAll(behindLinks(path));
    return all;
  }

  /** A local path with the links resolved, in as much of it as still exists, if that changes it. */
  private static List<String> behindLinks(String text) {
    try {
      Path path = Path.of(normal(text));
      Path existing = path;
      while (!existing.toFile().exists() && existing.getParent() != null) {
        existing = existing.getParent();
      }
      Path real = existing.toRealPath().resolve(existing.relativize(path));
      return real.equals(path) ? List.of() : List.of("file:" + real);
    } catch (IOException | InvalidPathException noLocalPath) {
      return List.of();
    }
  }

  /** Removes {@code .} and {@code ..}, as Hadoop does before Spark reads a path. */
  private static String normal(String path) {
    Deque<String> names = new ArrayDeque<>();
    for (String name : path.split("/", -1)) {
      if (name.equals("..")) {
        names.pollLast();
      } else if (!name.isEmpty() && !name.equals(".")) {
        names.add(name);
      }
    }
    return "/" + String.join("/", names);
  }

  /** The text as Spark's plans and {@code input_file_name()} mean it, with %20 for a space. */
  private static String unescaped(String text) {
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException notEscaped) {
      return text;
    }
  }
}
