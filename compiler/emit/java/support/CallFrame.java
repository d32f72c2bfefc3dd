package fixrec;

/** A frame that belongs to a call: the call itself, its reply, its failure or its cancellation. */
public interface CallFrame {
    /** Gives the id that the caller chose, from 0 to 2^32 - 1. */
    long id();

    /** The answer to a call that gets no reply. */
    interface Failed extends CallFrame {
        /** Gives the reason. */
        Failure failure();
    }

    /** Why a call gets no reply. The frame's states 2 to 4 follow this order. */
    enum Failure {
        /** The handler failed. */
        FAILED,
        /** The call has no handler. */
        UNHANDLED,
        /** Too many calls are running. */
        BUSY
    }
}
