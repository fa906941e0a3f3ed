package dev.larder.yarn.internal;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The folders {@code usercache/<user>/appcache/<application>}, which the NodeManager makes before
 * it launches a container.
 */
final class ApplicationFolders {
  private final List<Path> localDirs;

  ApplicationFolders(List<Path> localDirs) {
    this.localDirs = localDirs;
  }

  /**
   * The user who submitted an application. Users can write below their own folders, so a second
   * user who has a folder of that name makes the answer unknown.
   *
   * @throws IOException unless exactly one user has the application's folder
   */
  String userOf(String application) throws IOException {
    Set<String> users = new TreeSet<>();
    for (Path dir : localDirs) {
      File[] homes = dir.resolve("usercache").toFile().listFiles();
      for (File home : homes == null ? new File[0] : homes) {
        if (new File(home, "appcache/" + application).isDirectory()) {
          users.add(home.getName());
        }
      }
    }
    if (users.size() != 1) {
      throw new IOException(
          String.format(
              "the NodeManager has not said whose %s is, and %d users have a folder for it: %s",
              application, users.size(), users));
    }
    return users.iterator().next();
  }
}
