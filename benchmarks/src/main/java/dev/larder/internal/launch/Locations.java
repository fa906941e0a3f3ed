package dev.larder.internal.launch;

import dev.larder.internal.job.UserError;
import java.nio.file.Path;

/** Turns the paths and URIs that users type into locations that a child process can open. */
public final class Locations {
  private Locations() {}

  /** The folder in which generated tables and lists of fetched jars are kept between runs. */
  public static Path userCache() {
    return Path.of(System.getProperty("user.home"), ".cache", "larder");
  }

  /** Gives a local path the scheme {@code file}, since Hadoop's default may be another one. */
  public static String qualify(String location) {
    return location.startsWith("/") ? "file://" + location : location;
  }

  /** Leaves a URI as it is, and makes a path absolute, since child processes run elsewhere. */
  public static String resolve(String text) {
    if (text.isBlank()) {
      throw new UserError("--data is empty. Give a path or a Hadoop URI.");
    }
    String path = text.replaceFirst("^file:(//)?(?=/)", "");
    return path.matches("[A-Za-z][A-Za-z0-9+.-]*:/.*")
        ? path
        : Path.of(path).toAbsolutePath().normalize().toString();
  }
}
