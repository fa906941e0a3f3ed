package dev.larder.spark.testing;

import static org.junit.Assert.assertEquals;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.agent.ByteBuddyAgent;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.dynamic.loading.ClassReloadingStrategy;
import net.bytebuddy.dynamic.scaffold.TypeValidation;

/** Puts a test's code around the product's methods, so that the product needs no hooks. */
public final class Hooks {
  private Hooks() {}

  /** A constructor is named {@code <init>}. */
  public static void install(Class<?> advice, String className, String... methods) {
    install(
        className, Arrays.stream(methods).collect(Collectors.toMap(name -> name, name -> advice)));
  }

  /** Gives each named method its own advice, in place of any earlier hooks in the class. */
  public static void install(String className, Map<String, Class<?>> adviceByMethod) {
    try {
      ByteBuddyAgent.install();
      Class<?> type = Class.forName(className);
      Set<String> found = new HashSet<>();
      // Some of Scala's classes break the rules that Byte Buddy would check.
      DynamicType.Builder<?> builder = new ByteBuddy().with(TypeValidation.DISABLED).redefine(type);
      for (Map.Entry<String, Class<?>> hook : adviceByMethod.entrySet()) {
        builder =
            builder.visit(
                Advice.to(hook.getValue())
                    .on(
                        method -> {
                          boolean wanted =
                              !method.isBridge() && method.getInternalName().equals(hook.getKey());
                          if (wanted) {
                            found.add(hook.getKey());
                          }
                          return wanted;
                        }));
      }
      builder.make().load(type.getClassLoader(), ClassReloadingStrategy.fromInstalledAgent());
      assertEquals(className, adviceByMethod.keySet(), found);
    } catch (ClassNotFoundException e) {
      throw new AssertionError(e);
    }
  }
}
