package fixrec;

import java.io.File;
import java.io.IOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * File channels that an interrupt does not close. It would close a {@code FileChannel} for all who
 * share it, and end the writer's lock. An asynchronous channel stays open.
 */
final class Uninterruptible {
    static final boolean IS_WINDOWS = File.separatorChar == '\\';

    private Uninterruptible() {}

    static AsynchronousFileChannel open(Path path, Set<? extends OpenOption> options) throws IOException {
        // Windows completes reads and writes on threads of its own, so it needs the JDK's pool.
        return AsynchronousFileChannel.open(path, options, IS_WINDOWS ? null : new CallingThread());
    }

    /** Gives the result of a read or a write. An interrupt stays pending. */
    static int await(Future<Integer> result) throws IOException {
        boolean wasInterrupted = false;
        try {
            while (true) {
                try {
                    return result.get();
                } catch (InterruptedException e) {
                    wasInterrupted = true;
                }
            }
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
        } finally {
            if (wasInterrupted) Thread.currentThread().interrupt();
        }
    }

    /** Runs each read or write at once, which saves two switches of threads. It has nothing to shut down. */
    private static final class CallingThread extends AbstractExecutorService {
        @Override
        public void execute(Runnable task) {
            task.run();
        }

        @Override
        public void shutdown() {}

        @Override
        public List<Runnable> shutdownNow() {
            return List.of();
        }

        @Override
        public boolean isShutdown() {
            return false;
        }

        @Override
        public boolean isTerminated() {
            return false;
        }

        @Override
        public boolean awaitTermination(long timeout, TimeUnit unit) {
            return false;
        }
    }
}
