
# `packd studio` connects here. It sends `packd.play ID,KEY,END,FOLDER,NAME` until the answer is no
# longer `wait`, or `packd.play` alone to end the programme. END is in seconds since 1970, and
# NAME is percent-encoded.
settings.server.socket.set(true)
settings.server.socket.path.set("studio.sock")

# The daemon's next command comes a moment after the end, and no filler should sound between.
grace = 1.

# Kept on disk, so that a restart goes on with the programme that the daemon takes to be playing.
wanted = ref(list.hd(default="", lines_of("aired/.command")))
# The last command that was followed, and how that went.
answer = ref(("none", ""))
ends = ref(0.)

def follow_commands() =
  command = !wanted
  if command != fst(!answer) then
    fields = string.split(separator=",", command)
    def field(at) = list.nth(default="", fields, at) end
    stop = float_of_string(default=0., field(2))
    outcome =
      if command == "" then
        pause()
        "ok"
      elsif stop <= now() then
        "the programme is over by the studio's clock"
      elsif play(url.decode(plus=false, field(4)), field(3), field(1)) then
        ends := stop + grace
        "ok"
      else
        "programmes/#{field(3)} has nothing to play"
      end
    save(".command", [command])
    answer := (command, outcome)
  end
  if now() >= !ends then pause() end
end

def receive(command) =
  wanted := command
  let (followed, outcome) = !answer
  if followed == command then outcome else "wait" end
end
server.register(namespace="packd", description="Play a programme.", "play", receive)

radio = station(follow_commands)
ignore(radio)
