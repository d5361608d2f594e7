# Godot 3. It answers lines of JSON from the port in DECAL_PORT, as native.py describes.
extends SceneTree

var peer = StreamPeerTCP.new()
var view = Viewport.new()
var holder
var decal
var surface
var spec


func _initialize():
	OS.vsync_enabled = false
	view.own_world = true
	view.render_target_update_mode = Viewport.UPDATE_ALWAYS
	root.add_child(view)
	peer.connect_to_host("127.0.0.1", int(OS.get_environment("DECAL_PORT")))


func _idle(_delta):
	if peer.get_status() == StreamPeerTCP.STATUS_CONNECTING:
		return false
	var request = parse_json(peer.get_utf8_string())
	var answer = draw(request.pose, request.gap) if request.has("pose") else open(request.get("spec"))
	peer.put_utf8_string(to_json(answer))
	return false


func vector(numbers):
	return Vector3(numbers[0], numbers[1], numbers[2])


func quad(size, cells, colour):
	var quad = MeshInstance.new()
	quad.mesh = PlaneMesh.new()
	quad.mesh.size = Vector2(size, size)
	quad.mesh.subdivide_width = cells - 1
	quad.mesh.subdivide_depth = cells - 1
	quad.material_override = SpatialMaterial.new()
	quad.material_override.flags_unshaded = true
	quad.material_override.albedo_color = colour
	holder.add_child(quad)
	return quad


# Gives the camera's planes and field of view. With no spec those are the defaults.
func open(new_spec):
	spec = new_spec
	if holder:
		holder.free()
	holder = Spatial.new()
	var camera = Camera.new()
	camera.name = "Camera"
	holder.add_child(camera)
	view.add_child(holder)
	if spec:
		view.size = Vector2(spec.image[0], spec.image[1])
		camera.near = spec.get("near", camera.near)
		camera.far = spec.get("far", camera.far)
		var script = GDScript.new()
		script.source_code = "extends Spatial\nfunc apply():\n\tpass\n\t" + spec.code + "\n"
		assert(script.reload() == OK)
		holder.set_script(script)
		holder.apply()
		decal = quad(1, 1, Color.green)
		surface = quad(spec.size, spec.cells, Color.red)
		# The surface is drawn last, so it wins every tie.
		surface.material_override.render_priority = 1
	return {"near": camera.near, "far": camera.far, "fov": camera.fov}


func draw(pose, gap):
	var forward = vector(pose.forward)
	var up = vector(pose.up)
	var normal = vector(pose.normal)
	holder.get_node("Camera").transform = Transform(forward.cross(up), up, -forward, vector(pose.eye))
	var u = vector(pose.u)
	var v = -vector(pose.v)
	decal.transform = Transform(u * pose.decalSize, normal, v * pose.decalSize, vector(pose.decal))
	surface.transform = Transform(u, normal, v, vector(pose.surface) - normal * (gap if gap else 0))
	surface.visible = gap != null
	for node in holder.get_children():
		node.force_update_transform()
	VisualServer.force_draw(false)

	var image = view.get_texture().get_data()
	image.lock()
	var count = 0
	for y in range(spec.window):
		for x in range(spec.window):
			count += int(image.get_pixel(pose.corner[0] + x, pose.corner[1] + y).g > 0.5)
	return count
