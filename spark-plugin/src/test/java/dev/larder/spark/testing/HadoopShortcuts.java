package dev.larder.spark.testing;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import net.bytebuddy.asm.Advice;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.io.WritableUtils;

/** Removes two costs of Hadoop's that add up in tests which write thousands of tiny tables. */
public final class HadoopShortcuts {
  private HadoopShortcuts() {}

  public static void install() {
    Hooks.install(OnSetPermission.class, RawLocalFileSystem.class.getName(), "setPermission");
    Hooks.install(OnSources.class, WritableUtils.class.getName(), "writeCompressedStringArray");
  }

  /** Without its native library, Hadoop starts {@code chmod} for every file and folder it makes. */
  static final class OnSetPermission {
    /** Returns false where Hadoop must do it: for a sticky bit, or to fail in its own way. */
    @Advice.OnMethodEnter(skipOn = Advice.OnNonDefaultValue.class)
    static boolean enter(
        @Advice.This RawLocalFileSystem system,
        @Advice.Argument(0) Path path,
        @Advice.Argument(1) FsPermission permission) {
      if (permission.getStickyBit()) {
        return false;
      }
      File file = system.pathToFile(path);
      try {
        Files.setPosixFilePermissions(
            file.toPath(), PosixFilePermissions.fromString(permission.toString()));
        return true;
      } catch (IOException | IllegalArgumentException e) {
        return false;
      }
    }
  }

  /**
   * A serialised configuration names the file that each of its thousand settings came from, and
   * compresses each name on its own. The names serve only for debugging, so they are left out.
   */
  static final class OnSources {
    @Advice.OnMethodEnter
    static void enter(@Advice.Argument(value = 1, readOnly = false) String[] sources) {
      sources = null;
    }
  }
}
