package dev.larder.internal.cli.terminal;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;

/** Puts failures into words. The JDK's own say what went wrong only in their class's name. */
public final class Failures {
  private Failures() {}

  /** The cause of a failure, with the remedy where it is known. */
  public static String explain(IOException error) {
    if (error instanceof AccessDeniedException e) {
      return "the user %s is denied access to %s. Change that with chown or chmod, run this as another user, or give another path"
          .formatted(System.getProperty("user.name"), e.getFile());
    } else if (error instanceof NoSuchFileException e) {
      return e.getFile() + " does not exist and cannot be made. Check the path";
    } else if (error instanceof NotDirectoryException
        || error instanceof FileAlreadyExistsException) {
      return ((FileSystemException) error).getFile() + " is in the way. Give another path";
    } else if (error instanceof FileSystemException e && e.getReason() != null) {
      return "%s cannot be used (%s). Mend that, or give another path"
          .formatted(e.getFile(), e.getReason());
    }
    boolean hasOwnWords =
        error.getClass() == IOException.class
            || error.getClass().getName().startsWith("dev.larder");
    return hasOwnWords ? String.valueOf(error.getMessage()) : error.toString();
  }

  /** Replaces control characters, so that a path or a server's words cannot steer the terminal. */
  public static String printable(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Cf}]", "?");
  }
}
