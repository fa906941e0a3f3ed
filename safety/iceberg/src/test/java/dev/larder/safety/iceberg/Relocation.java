package dev.larder.safety.iceberg;

import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import net.bytebuddy.agent.ByteBuddyAgent;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.commons.ClassRemapper;
import net.bytebuddy.jar.asm.commons.Remapper;
import org.jspecify.annotations.Nullable;

/**
 * Links Iceberg's tests to its runtime jar as they are loaded. They were compiled against plain
 * Parquet, Avro and Arrow, which that jar holds under other names. Iceberg's plain jars would need
 * newer versions of these libraries than Spark has, and are not what users run.
 */
final class Relocation extends Remapper implements ClassFileTransformer {
  private static final String SHADED = "org/apache/iceberg/shaded/";

  private final Map<String, String> names = new ConcurrentHashMap<>();

  static void install() {
    ByteBuddyAgent.install().addTransformer(new Relocation());
  }

  @Override
  public byte @Nullable [] transform(
      ClassLoader loader, String name, Class<?> redefined, ProtectionDomain domain, byte[] bytes) {
    if (name == null || !name.startsWith("org/apache/iceberg/") || !isOfTests(domain)) {
      return null;
    }
    ClassWriter writer = new ClassWriter(0);
    new ClassReader(bytes).accept(new ClassRemapper(writer, this), 0);
    return writer.toByteArray();
  }

  @Override
  public String map(String name) {
    return names.computeIfAbsent(
        name,
        plain ->
            ClassLoader.getSystemResource(SHADED + plain + ".class") == null
                ? plain
                : SHADED + plain);
  }

  private static boolean isOfTests(ProtectionDomain domain) {
    return domain.getCodeSource().getLocation().getPath().matches(".*-test(s|-fixtures)\\.jar");
  }
}
