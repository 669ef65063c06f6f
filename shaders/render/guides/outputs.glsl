// The targets of a pass that writes guides, in the order that guides/buffers.py attaches them.

layout(location = 0) out uint word;
#if MANY_OBJECTS
layout(location = 1) out uint group;
#endif
#if ANCHORS && MANY_OBJECTS
layout(location = 2) out uint anchor;
#elif ANCHORS
layout(location = 1) out uint anchor;
#endif
