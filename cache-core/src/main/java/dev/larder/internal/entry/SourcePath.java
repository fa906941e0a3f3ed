package dev.larder.internal.entry;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The location of a data file or folder, normalised so that its spellings compare equal. */
public final class SourcePath {
  /** Contains every path. */
  public static final SourcePath ANY = new SourcePath("", "", "");

  private static final Pattern URI_TEXT =
      Pattern.compile("(?:([A-Za-z][A-Za-z0-9+.-]*):(?://([^/]*))?)?(/.*)?", Pattern.DOTALL);

  private static final Pattern TABLE_DEPTH = Pattern.compile("table=([1-9]\\d{0,3})");
  private static final Pattern PARTITION = Pattern.compile("[^=\\s]+=");

  /** The scheme and the authority may be empty, which matches any when paths are compared. */
  private final String scheme;

  private final String authority;

  /** The path with no trailing slash, so the root is empty. */
  private final String path;

  /** How many folders above a key's file its table is, or 0 if the key does not say. */
  private final int tableDepth;

  private SourcePath(String scheme, String authority, String path) {
    this(scheme, authority, path, 0);
  }

  private SourcePath(String scheme, String authority, String path, int tableDepth) {
    this.tableDepth = tableDepth;
    this.scheme = scheme.toLowerCase(Locale.ROOT);
    // A URI may have a password before the @, which must not appear in a report.
    this.authority = authority.replaceFirst("(?s):[^@]*@", "@").toLowerCase(Locale.ROOT);
    String single = path.replaceAll("/{2,}", "/");
    this.path = single.endsWith("/") ? single.substring(0, single.length() - 1) : single;
  }

  /**
   * Reads a path as people and Hadoop write it, with nothing escaped.
   *
   * @throws IllegalArgumentException unless it is an absolute path or a URI
   */
  public static SourcePath parse(String text) {
    Matcher parts = URI_TEXT.matcher(text);
    if (!parts.matches() || (parts.group(2) == null && parts.group(3) == null)) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an absolute path or a URI, such as hdfs://namenode/warehouse/t");
    }
    return new SourcePath(
        Objects.toString(parts.group(1), ""),
        Objects.toString(parts.group(2), ""),
        Objects.toString(parts.group(3), ""));
  }

  public static SourcePath of(URI uri) {
    return new SourcePath(
        Objects.toString(uri.getScheme(), ""),
        Objects.toString(uri.getAuthority(), ""),
        Objects.toString(uri.getPath(), ""));
  }

  /** Reads an {@link EntryKey#source}; null if it is no absolute URI. */
  public static @Nullable SourcePath ofKey(String source) {
    try {
      URI uri = new URI(source);
      if (!uri.isAbsolute() || uri.isOpaque()) {
        return null;
      }
      SourcePath file = of(uri);
      Matcher depth = TABLE_DEPTH.matcher(Objects.toString(uri.getFragment(), ""));
      return depth.matches()
          ? new SourcePath(file.scheme, file.authority, file.path, Integer.parseInt(depth.group(1)))
          : file;
    } catch (URISyntaxException e) {
      return null;
    }
  }

  /**
   * The {@link EntryKey#source} of a data file of the table at this path. It is the file's URI,
   * with a fragment that leads up to the table where the folders' names would not.
   */
  public String keyOf(URI file) {
    SourcePath own = of(file);
    if (!contains(own) || own.path.equals(path) || own.table().path.equals(path)) {
      return file.toString();
    }
    return file
        + "#table="
        + own.path.substring(path.length()).chars().filter(c -> c == '/').count();
  }

  /** Whether the other is this path or lies below it. */
  public boolean contains(SourcePath other) {
    return sharesFileSystem(other) && isWithin(other.path, path);
  }

  /** Whether one of the two paths contains the other. */
  public boolean overlaps(SourcePath other) {
    return sharesFileSystem(other) && (isWithin(other.path, path) || isWithin(path, other.path));
  }

  /**
   * The table of the file at this path: the one that its key names, or else its folder, less the
   * partition folders at the end.
   */
  public SourcePath table() {
    int end = Math.max(0, path.lastIndexOf('/'));
    for (int up = 1; up < tableDepth && end > 0; up++) {
      end = Math.max(0, path.lastIndexOf('/', end - 1));
    }
    while (tableDepth == 0
        && end > 0
        && PARTITION.matcher(path.substring(path.lastIndexOf('/', end - 1) + 1, end)).lookingAt()) {
      end = Math.max(0, path.lastIndexOf('/', end - 1));
    }
    return new SourcePath(scheme, authority, path.substring(0, end));
  }

  /** The folder that holds this path. */
  public SourcePath folder() {
    return new SourcePath(scheme, authority, path.substring(0, Math.max(0, path.lastIndexOf('/'))));
  }

  /** Whether this path's folder is named as Hive names a partition's. */
  public boolean isInPartitionFolder() {
    String folder = folder().path;
    return PARTITION.matcher(folder.substring(folder.lastIndexOf('/') + 1)).lookingAt();
  }

  private boolean sharesFileSystem(SourcePath other) {
    return (scheme.isEmpty() || scheme.equals(other.scheme))
        && (authority.isEmpty() || authority.equals(other.authority));
  }

  private static boolean isWithin(String path, String folder) {
    return path.startsWith(folder)
        && (path.length() == folder.length() || path.charAt(folder.length()) == '/');
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SourcePath && toString().equals(other.toString());
  }

  @Override
  public int hashCode() {
    return Objects.hash(scheme, authority, path);
  }

  /** The inverse of {@link #parse}. */
  @Override
  public String toString() {
    return (scheme.isEmpty() ? "" : scheme + ":")
        + (authority.isEmpty() ? "" : "//" + authority)
        + (path.isEmpty() ? "/" : path);
  }
}
