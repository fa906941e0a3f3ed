package dev.larder.spark.internal.predicate;

import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.jspecify.annotations.Nullable;

/**
 * Walks predicates. Chains of AND and OR come apart without recursion, as they can be very long.
 */
public final class Predicates {
  private Predicates() {}

  /** The parts of a predicate that must all hold, in the order in which Spark tests them. */
  public static List<Expression> conjuncts(Expression predicate) {
    return operands(predicate, And.class);
  }

  /** Whether a test holds for every node of an expression. */
  public static boolean everyNode(Expression expression, Predicate<Expression> test) {
    Deque<Expression> rest = new ArrayDeque<>(List.of(expression));
    while (!rest.isEmpty()) {
      Expression next = rest.pop();
      if (!test.test(next)) {
        return false;
      }
      rest.addAll(Scala.toJava(next.children()));
    }
    return true;
  }

  /** Whether some expressions have at most so many nodes in all. It counts no further. */
  public static boolean haveAtMost(int nodes, List<Expression> expressions) {
    int[] left = {nodes};
    return expressions.stream().allMatch(each -> everyNode(each, node -> left[0]-- > 0));
  }

  /** Replaces each outermost node for which a function gives another. */
  public static Expression replace(
      Expression expression, Function<Expression, @Nullable Expression> replacement) {
    Expression other = replacement.apply(expression);
    if (other != null) {
      return other;
    }
    List<Expression> children = new ArrayList<>();
    for (Expression child : Scala.toJava(expression.children())) {
      children.add(replace(child, replacement));
    }
    return expression.withNewChildren(Scala.seq(children));
  }

  static List<Expression> operands(Expression predicate, Class<?> junction) {
    List<Expression> operands = new ArrayList<>();
    Deque<Expression> rest = new ArrayDeque<>(List.of(predicate));
    while (!rest.isEmpty()) {
      Expression next = rest.pop();
      if (junction.isInstance(next)) {
        List<Expression> sides = Scala.toJava(next.children());
        rest.push(sides.get(1));
        rest.push(sides.get(0));
      } else {
        operands.add(next);
      }
    }
    return operands;
  }
}
